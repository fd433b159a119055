<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mien/Mien">
  </gresource>
</gresources>
