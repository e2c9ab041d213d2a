#include "startup.h"
#include "events.h"

#include "pub_tool_debuginfo.h"

#define LINUX_AT_ENTRY 9

extern UWord *VG_(client_auxv);
/* It fills in up to three addresses. The first is that of the code. */
extern Bool VG_(lookup_symbol_SLOW)(DiEpoch epoch, const HChar *libraries, const HChar *name, Addr *addresses);

static Addr entry_point(void) {
  const UWord *pair = VG_(client_auxv);
  while (pair[0] != 0 && pair[0] != LINUX_AT_ENTRY) pair += 2;
  return pair[1];
}

Bool is_in_program_file(Addr address) {
  const NSegment *here = VG_(am_find_nsegment)(address), *program = VG_(am_find_nsegment)(entry_point());
  return here && program && here->dev == program->dev && here->ino == program->ino;
}

/* A library may have a `main` too. */
static Addr main_beside(Addr entry) {
  Addr found[3];
  if (!VG_(lookup_symbol_SLOW)(VG_(current_DiEpoch)(), "*", "main", found)) return entry;
  return VG_(am_find_nsegment)(found[0]) == VG_(am_find_nsegment)(entry) ? found[0] : entry;
}

static Bool covers(const VexGuestExtents *block, Addr address) {
  for (UInt i = 0; i < block->n_used; i++) {
    if (address - block->base[i] < block->len[i]) return True;
  }
  return False;
}

void watch_for_main(const VexGuestExtents *block) {
  static Addr entry, main;
  static Bool is_reached;
  if (is_reached) return;
  if (!entry) entry = entry_point();
  if (!main && covers(block, entry)) main = main_beside(entry);
  is_reached = main && covers(block, main);
  if (is_reached) send_event(TAG_MAIN, NULL, NULL, 0);
}
