package dev.gatehouse.config.directory;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A source's {@code csv}. {@code export} is the directory for outbound changes. */
public record FlatFiles(
    Map<TableKind, Path> files, @Nullable Charset encoding, @Nullable Path export)
    implements Source.Place {
  @Override
  public Optional<String> neededForChanges() {
    return export == null
        ? Optional.of("add a directory for them under \"csv\", like export: outbound")
        : Optional.empty();
  }
}
