/* The heap as host.c drives it: the C library's, or with PRELOADED, whatever replaces `malloc`. */
#include <stdbool.h>
#include <stdlib.h>

#ifdef PRELOADED
#define ziron_malloc malloc
#define ziron_free free
#define ziron_smp_set_background_thread(enabled) (getenv("ZIRON_BACKGROUND_THREAD") != NULL)
#else
#include <ziron.h>
#endif

void *subject_alloc(size_t size) { return ziron_malloc(size); }

void subject_free(void *block, size_t size) { ziron_free(block); }

bool subject_start_background_thread(void) { return ziron_smp_set_background_thread(true); }
