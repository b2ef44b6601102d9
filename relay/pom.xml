<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.inspect</groupId>
    <artifactId>inspect-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>inspect-relay</artifactId>
  <description>Proxy and tunnel: a source of frames that needs no root</description>

  <dependencies>
    <dependency>
      <groupId>dev.inspect</groupId>
      <artifactId>inspect-capture</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
