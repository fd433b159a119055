<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien">
    <file alias="gtk/help-overlay.ui">help-overlay.ui</file>
    <file alias="icons/scalable/actions/mien-graph-symbolic.svg">mien-graph-symbolic.svg</file>
    <file alias="icons/scalable/apps/org.mien.Mien.svg">../desktop/org.mien.Mien.svg</file>
    <file>style.css</file>
    <file>viewer.css</file>
  </gresource>
  <gresource prefix="/org/mien/Mien/ui">
    <file>cache-dialog.ui</file>
    <file>canvas-menu.ui</file>
    <file>editor.ui</file>
    <file>farm-dialog.ui</file>
    <file>inputs-dialog.ui</file>
    <file>inspector.ui</file>
    <file>parameter-row.ui</file>
    <file>sample-dialog.ui</file>
    <file>search.ui</file>
    <file>status-bar.ui</file>
    <file>welcome.ui</file>
    <file>window.ui</file>
  </gresource>
</gresources>
