project('mien', 'c',
  version: '0.2.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu17', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
fs = import('fs')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="mien"',
  '-DG_LOG_DOMAIN="Mien"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DMIEN_VERSION="@0@"'.format(meson.project_version()),
  '-DMIEN_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  cc.get_supported_arguments(
    # No fused multiply-add, so that the vector and the portable path round alike.
    '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math',
    '-Wfloat-conversion', '-Wformat=2', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla',
    '-Wwrite-strings', '-Wno-missing-field-initializers', '-Wno-unused-parameter',
  ),
  language: 'c',
)

if get_option('fuzz')
  # An empty array is NULL, and clang alone objects to adding 0 to that.
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fno-sanitize=pointer-overflow', language: 'c')
endif

embree = cc.find_library('embree4', has_headers: 'embree4/rtcore.h', required: false)
add_project_arguments('-DMIEN_EMBREE=@0@'.format(embree.found() ? 4 : 3), language: 'c')
if not embree.found()
  embree = cc.find_library('embree3', has_headers: 'embree3/rtcore.h')
endif

core_dependencies = [cc.find_library('m'), cc.find_library('cholmod'), embree]
foreach name : ['gio-2.0', 'json-glib-1.0', 'openblas', 'lapacke', 'sqlite3', 'libzstd', 'libxxhash', 'libpng',
                'libjpeg', 'libdeflate', 'libtiff-4', 'OpenEXR', 'epoxy']
  core_dependencies += dependency(name, include_type: 'system')
endforeach
adwaita = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system', required: get_option('editor'))

root = include_directories('.')

installed_files = []
subdir('resources')
subdir('runtime')
subdir('core')
subdir('nodes')
if adwaita.found()
  subdir('ui')
endif
subdir('app')
subdir('po')

# All that is installed. Ninja's default target would build every test too.
alias_target('programs', programs, installed_files)

if get_option('tests')
  subdir('tests')
endif
