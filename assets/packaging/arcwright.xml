<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-arcwright-lesson">
    <comment>Arcwright lesson</comment>
    <sub-class-of type="application/json"/>
    <icon name="arcwright"/>
    <glob pattern="*.lesson"/>
  </mime-type>
</mime-info>
