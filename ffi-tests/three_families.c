// Three families in one program, by their prefixed names: SPLINT and SPLDER each mean two things.

#define _DEFAULT_SOURCE
#define KNOTWORK_NO_LEGACY_NAMES
#include <knotwork.h>
#include <knotwork_fitpack.h>
#include <knotwork_gcv.h>

#include "arrays.h"
#include "check.h"

int main(void) {
    // s(x) = 1 + 2x on [0, 1], in each family's basis.
    const double t[] = {0, 0, 1, 1}, c[] = {1, 3}, half = 0.5;
    double wrk[4], slope;
    int32_t ier, interval = 1;
    NEAR(knotwork_splintd_(t, INT(4), c, INT(2), t, t + 3), 2, 1e-15);
    NEAR(knotwork_fitpack_r8_splint_(t, INT(4), c, INT(1), t, t + 3, wrk), 2, 1e-15);
    NEAR(knotwork_gcv_splder_(INT(1), INT(1), INT(2), &half, t + 1, c, &interval, wrk), 2, 1e-15);
    knotwork_fitpack_r8_splder_(t, INT(4), c, INT(1), INT(1), &half, &slope, INT(1), wrk, &ier);
    CHECK(ier == 0 && slope == 2);

    // They share the last error.
    knotwork_fitpack_r8_splder_(t, INT(4), c, INT(1), INT(2), &half, &slope, INT(1), wrk, &ier);
    SAYS("SPLDER: NU = 2");
    CHECK(knotwork_eval(NULL, 0, 1, &half, &slope) != KNOTWORK_OK);
    SAYS("knotwork_eval");
    puts("ok");
    return 0;
}
