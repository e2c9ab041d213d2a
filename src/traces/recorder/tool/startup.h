/* Tells the reader when the program reaches `main`. Without that symbol, its entry point stands in for it. */
#pragma once
#include "valgrind-api.h"

/* Whether the file that is mapped there is the one with the entry point. */
Bool is_in_program_file(Addr address);
/* Called for each block of code, just before it first runs. */
void watch_for_main(const VexGuestExtents *block);
