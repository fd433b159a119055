<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien">
    <file>templates/compress-textures.miengraph</file>
    <file>templates/optical-flow.miengraph</file>
    <file>templates/reconstruct-rig.miengraph</file>
    <file>templates/scan-to-rig.miengraph</file>
    <file>templates/solve-mocap.miengraph</file>
    <file>templates/wrap-scans.miengraph</file>
  </gresource>
</gresources>
