<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.mirrormap</groupId>
    <artifactId>mirrormap-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>benchmarks</artifactId>
  <name>MirrorMap benchmarks</name>
  <description>Measures MirrorMap beside its peers.</description>

  <properties>
    <module.name>io.mirrormap.benchmarks</module.name>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.mirrormap</groupId>
      <artifactId>replication-tcp</artifactId>
    </dependency>
  </dependencies>
</project>
