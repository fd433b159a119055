ui_sources = []
subdir('viewport')
