# What games get, under the MIT licence. Mien links the same code, so that both play alike.
runtime = static_library('mien-runtime',
  'mien-actor.c',
  'mien-face.c',
  'mien-pack.c',
  'mien-player.c',
  'mien-pose.c',
  'mien-shares.c',
  override_options: ['c_std=c99', 'warning_level=3'],
)
