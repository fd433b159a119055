node_sources += files(
  'actuators-import.c',
  'actuators.c',
  'export-motors.c',
  'export-mould.c',
  'material-fit.c',
  'motor-solve.c',
  'motor-take.c',
  'mould.c',
  'silicone.c',
  'skin-report.c',
  'skin-volume.c',
  'thickness-optimise.c',
)
node_helpers += files('animatronic.c')
