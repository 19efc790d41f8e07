<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.mirrormap</groupId>
    <artifactId>mirrormap-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>replication-tcp</artifactId>
  <name>MirrorMap replication</name>
  <description>Cluster configuration, the replication protocol and its TCP transport.</description>

  <properties>
    <module.name>io.mirrormap.replication</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.mirrormap</groupId>
      <artifactId>map-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
    <dependency>
      <groupId>org.yaml</groupId>
      <artifactId>snakeyaml</artifactId>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
