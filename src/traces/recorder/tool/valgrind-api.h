/* The parts of Valgrind's interface that many files use. Nothing of the recorder's own belongs here. */
#pragma once
#include "pub_tool_basics.h"
#include "pub_tool_tooliface.h"

#include "pub_tool_aspacemgr.h"
#include "pub_tool_clientstate.h"
#include "pub_tool_libcassert.h"
#include "pub_tool_libcbase.h"
#include "pub_tool_libcfile.h"
#include "pub_tool_libcprint.h"
#include "pub_tool_libcproc.h"
#include "pub_tool_machine.h"
#include "pub_tool_mallocfree.h"
#include "pub_tool_threadstate.h"
#include "pub_tool_vki.h"
#include "pub_tool_vkiscnums.h"

/* The linker sends Valgrind's calls of VG_(name) to a function that is named REPLACEMENT(name), except for calls from
   the file that defines it. ../build.ts finds these names. */
#define REPLACEMENT(name) __wrap_vgPlain_##name
#define ORIGINAL(name) __real_vgPlain_##name
/* The same for VEX, its translator, whose names have no prefix. */
#define VEX_REPLACEMENT(name) __wrap_##name
#define VEX_ORIGINAL(name) __real_##name

#if !defined(VGO_linux) || VG_WORDSIZE != 8 || !defined(VG_LITTLEENDIAN)
#error "the fast recorder needs 64-bit little-endian Linux"
#endif
