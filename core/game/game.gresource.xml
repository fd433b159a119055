<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien/game">
    <file>LICENSE</file>
    <file>README.md</file>
    <file alias="runtime/example/drawing.c">example/drawing.c</file>
    <file alias="runtime/example/drawing.h">example/drawing.h</file>
    <file alias="runtime/example/files.c">example/files.c</file>
    <file alias="runtime/example/files.h">example/files.h</file>
    <file alias="runtime/example/main.c">example/main.c</file>
    <file alias="runtime/example/programs.c">example/programs.c</file>
    <file alias="runtime/example/programs.h">example/programs.h</file>
    <file alias="runtime/mien-actor.c">mien-actor.c</file>
    <file alias="runtime/mien-actor.h">mien-actor.h</file>
    <file alias="runtime/mien-face.c">mien-face.c</file>
    <file alias="runtime/mien-face.h">mien-face.h</file>
    <file alias="runtime/mien-pack.c">mien-pack.c</file>
    <file alias="runtime/mien-pack.h">mien-pack.h</file>
    <file alias="runtime/mien-player.c">mien-player.c</file>
    <file alias="runtime/mien-player.h">mien-player.h</file>
    <file alias="runtime/mien-pose.c">mien-pose.c</file>
    <file alias="runtime/mien-shares.c">mien-shares.c</file>
    <file alias="runtime/mien-shares.h">mien-shares.h</file>
    <file alias="shaders/basis.hlsl">basis.hlsl</file>
  </gresource>
</gresources>
