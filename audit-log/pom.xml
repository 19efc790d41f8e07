<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.mirrormap</groupId>
    <artifactId>mirrormap-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>audit-log</artifactId>
  <name>MirrorMap audit log</name>
  <description>Outgoing replication events in a Chronicle Queue.</description>

  <properties>
    <module.name>io.mirrormap.audit</module.name>
    <!-- Chronicle Queue reaches into the JDK. -->
    <test.jvmFlags>
      --add-opens=java.base/java.lang=ALL-UNNAMED
      --add-opens=java.base/java.lang.reflect=ALL-UNNAMED
      --add-opens=java.base/java.io=ALL-UNNAMED
      --add-opens=java.base/java.util=ALL-UNNAMED
      --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
      --add-opens=java.base/jdk.internal.misc=ALL-UNNAMED
      --add-opens=java.base/jdk.internal.ref=ALL-UNNAMED
      --enable-native-access=ALL-UNNAMED
    </test.jvmFlags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.mirrormap</groupId>
      <artifactId>replication-tcp</artifactId>
    </dependency>
    <dependency>
      <groupId>net.openhft</groupId>
      <artifactId>chronicle-queue</artifactId>
    </dependency>
  </dependencies>
</project>
