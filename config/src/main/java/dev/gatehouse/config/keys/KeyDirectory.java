package dev.gatehouse.config.keys;

import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.Callable;

/** The keys under {@code data-dir}: each made once, and readable by its owner only. */
public final class KeyDirectory {
  private final Path directory;

  /** Turns a key file's text into a key. */
  public interface Parser<T> {
    T parse(String text) throws Exception;
  }

  public KeyDirectory(Path dataDir) {
    this.directory = dataDir.resolve("keys");
  }

  public Path file(String name) {
    return directory.resolve(name);
  }

  /** Reads a key, first creating it if there is none. A damaged key is reported, never replaced. */
  public <T> T key(String name, Callable<String> generate, Parser<T> parser) {
    Path file = file(name);
    try {
      if (!Files.exists(file)) {
        create(file, generate.call());
      }
      return parser.parse(Files.readString(file));
    } catch (IOException e) {
      throw new StartupException(
          "cannot use "
              + file
              + ": "
              + FileErrors.describe(e)
              + "; set data-dir to a directory that this user can write",
          e);
    } catch (Exception e) {
      throw new StartupException(
          file + " is not a usable key; restore it from a backup, or delete it to get a new one",
          e);
    }
  }

  private void create(Path file, String key) throws IOException {
    Files.createDirectories(directory, OwnerOnly.directory(directory));
    Path temporary = Files.createTempFile(directory, "new", ".tmp", OwnerOnly.file(directory));
    try {
      Files.writeString(temporary, key, StandardOpenOption.SYNC);
      publish(temporary, file);
    } catch (FileAlreadyExistsException lostTheRace) {
      // Another node on the same directory was first, and its key counts.
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** A link fails atomically if the name is taken, which a move does not. */
  private static void publish(Path temporary, Path file) throws IOException {
    try {
      Files.createLink(file, temporary);
    } catch (UnsupportedOperationException | FileSystemException noLinksOrTaken) {
      Files.move(temporary, file);
    }
  }
}
