<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien">
    <file>report.css</file>
    <file>shaders/face/README.md</file>
    <file>shaders/face/basis.glsl</file>
    <file>shaders/face/blocks.glsl</file>
    <file>shaders/face/blur.frag</file>
    <file>shaders/face/blur.vert</file>
    <file>shaders/face/face.frag</file>
    <file>shaders/face/face.tesc</file>
    <file>shaders/face/face.tese</file>
    <file>shaders/face/face.vert</file>
    <file>shaders/face/light-map.frag</file>
    <file>shaders/face/lighting.glsl</file>
    <file>shaders/face/shadow.frag</file>
    <file>shaders/wire.frag</file>
    <file>templates/compress-textures.miengraph</file>
    <file>templates/optical-flow.miengraph</file>
    <file>templates/reconstruct-rig.miengraph</file>
    <file>templates/scan-to-rig.miengraph</file>
    <file>templates/solve-mocap.miengraph</file>
    <file>templates/wrap-scans.miengraph</file>
  </gresource>
</gresources>
