# po/update keeps the template and the translations in step with the source.
i18n.gettext('mien', preset: 'glib')
