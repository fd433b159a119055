<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien">
    <file>report.css</file>
    <file>shaders/basis.glsl</file>
    <file>shaders/lighting.glsl</file>
    <file>shaders/no-basis.glsl</file>
    <file>shaders/surface.frag</file>
    <file>shaders/surface.vert</file>
    <file>shaders/wire.frag</file>
    <file>templates/compress-textures.miengraph</file>
    <file>templates/optical-flow.miengraph</file>
    <file>templates/reconstruct-rig.miengraph</file>
    <file>templates/scan-to-rig.miengraph</file>
    <file>templates/solve-mocap.miengraph</file>
    <file>templates/wrap-scans.miengraph</file>
  </gresource>
</gresources>
