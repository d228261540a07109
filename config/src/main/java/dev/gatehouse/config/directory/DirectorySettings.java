package dev.gatehouse.config.directory;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Where people come from.
 *
 * @param jars with JDBC drivers and attribute handlers
 * @param reportTo who gets mail about problems
 */
public record DirectorySettings(List<Source> sources, List<Path> jars, List<String> reportTo) {
  public Optional<Source> source(String name) {
    return sources.stream().filter(source -> source.name().equals(name)).findFirst();
  }
}
