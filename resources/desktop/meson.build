datadir = get_option('datadir')
translations = meson.project_source_root() / 'po'

installed_files += i18n.merge_file(input: 'org.mien.Mien.desktop.in', output: 'org.mien.Mien.desktop', type: 'desktop',
  po_dir: translations, install: true, install_dir: datadir / 'applications')
installed_files += i18n.merge_file(input: 'org.mien.Mien.metainfo.xml.in', output: 'org.mien.Mien.metainfo.xml',
  po_dir: translations, install: true, install_dir: datadir / 'metainfo')
install_data('org.mien.Mien.mime.xml', rename: 'org.mien.Mien.xml', install_dir: datadir / 'mime' / 'packages')
install_data('org.mien.Mien.svg', install_dir: datadir / 'icons' / 'hicolor' / 'scalable' / 'apps')
