// One legacy name, which jumps to its prefixed twin. Compiled once for each, because a name that is
// alone in its object file gives way to a program's own routine of that name.
//
// Needs NAME, TARGET, RESULT and COUNT (of the arguments, all of which are pointers).

#define LIST_4(each) each(1), each(2), each(3), each(4)
#define LIST_5(each) LIST_4(each), each(5)
#define LIST_6(each) LIST_5(each), each(6)
#define LIST_7(each) LIST_6(each), each(7)
#define LIST_10(each) LIST_7(each), each(8), each(9), each(10)
#define LIST_11(each) LIST_10(each), each(11)
#define LIST_12(each) LIST_11(each), each(12)
#define LIST_13(each) LIST_12(each), each(13)
#define JOIN(prefix, count) prefix##count
#define LIST(count, each) JOIN(LIST_, count)(each)

#define PARAMETER(number) void *argument##number
#define ARGUMENT(number) argument##number

RESULT TARGET(LIST(COUNT, PARAMETER));

RESULT NAME(LIST(COUNT, PARAMETER)) { return TARGET(LIST(COUNT, ARGUMENT)); }
