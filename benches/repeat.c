// Repeats a call of any Fortran routine. Arguments that it does not take are harmless, since the caller removes them.

#define FOUR void *, void *, void *, void *
#define FROM(first) at[first], at[first + 1], at[first + 2], at[first + 3]

typedef void routine_fn(void);
typedef void short_fn(FOUR, FOUR, FOUR);
typedef void long_fn(FOUR, FOUR, FOUR, FOUR, FOUR, FOUR, FOUR);

// There are 28 arguments and 28 steps, of which `used` count. Each argument goes on by its step, in bytes, with each call.
void repeat(routine_fn *routine, int calls, int used, char *const *arguments, const int *steps) {
    char *at[28];
    int moving[28], count = 0;
    for (int index = 0; index < 28; index++) {
        at[index] = arguments[index];
        if (steps[index]) moving[count++] = index;
    }
    for (; calls > 0; calls--) {
        if (used <= 12)
            ((short_fn *)routine)(FROM(0), FROM(4), FROM(8));
        else
            ((long_fn *)routine)(FROM(0), FROM(4), FROM(8), FROM(12), FROM(16), FROM(20), FROM(24));
        for (int index = 0; index < count; index++) at[moving[index]] += steps[moving[index]];
    }
}
