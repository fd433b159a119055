/* Vector code chosen at run time. */
#pragma once

/* Put before a function of plain loops: it is compiled for AVX2 and for any processor, and the loader picks one.
 * Both give the same bytes, as the compiler neither fuses nor reorders float operations. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define MIEN_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define MIEN_VECTORISED
#endif
