core_sources += files(
  'contacts.c',
  'detail.c',
  'expressions.c',
  'misses.c',
  'poses.c',
  'reconstruct.c',
  'regions.c',
  'style.c',
  'transfer.c',
)
