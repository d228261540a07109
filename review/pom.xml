<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.gatehouse</groupId>
    <artifactId>gatehouse</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>gatehouse-review</artifactId>
  <description>What a policy does: explanations, tests and differences.</description>

  <dependencies>
    <dependency>
      <groupId>dev.gatehouse</groupId>
      <artifactId>gatehouse-config</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
