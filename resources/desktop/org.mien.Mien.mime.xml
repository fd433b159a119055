<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mien-project">
    <comment>Mien project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="org.mien.Mien"/>
    <glob pattern="*.mien"/>
  </mime-type>
  <mime-type type="application/x-mien-graph">
    <comment>Mien graph</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.mien.Mien"/>
    <glob pattern="*.miengraph"/>
  </mime-type>
</mime-info>
