core_sources += files(
  'carry.c',
  'contact.c',
  'fit.c',
  'landmarks.c',
  'outcome.c',
  'posing.c',
  'search.c',
  'skin.c',
  'target.c',
  'wrapping.c',
)
