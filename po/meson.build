# po/update keeps the template and the translations in step with the source.
# The tests depend on `programs`, and so on the compiled translations too.
programs += i18n.gettext('mien', preset: 'glib')[0]
