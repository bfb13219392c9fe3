// Assertions for the C and C++ drivers.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                                     \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            printf("%s:%d: %s\nlast error: %s\n", __FILE__, __LINE__, #condition, knotwork_last_error());    \
            exit(1);                                                                                         \
        }                                                                                                    \
    } while (0)

#define NEAR(value, wanted, tolerance) CHECK(fabs((double)(value) - (wanted)) <= (tolerance))
#define SAYS(text) CHECK(strstr(knotwork_last_error(), text) != NULL)
