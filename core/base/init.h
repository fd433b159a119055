/* Start-up that every program needs. */
#pragma once

/* Binds the translations, registers the built-in resources, and keeps BLAS to one thread, since Mien's own pool owns
 * the cores. Call it first, on the main thread. */
void mien_init(void);
