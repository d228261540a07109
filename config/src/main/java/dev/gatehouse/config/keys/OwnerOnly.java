package dev.gatehouse.config.keys;

import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;

/**
 * Permissions for a new file or directory that only its owner may read, where the system has them.
 */
public final class OwnerOnly {
  private OwnerOnly() {}

  public static FileAttribute<?>[] file(Path near) {
    return of(near, "rw-------");
  }

  public static FileAttribute<?>[] directory(Path near) {
    return of(near, "rwx------");
  }

  private static FileAttribute<?>[] of(Path near, String permissions) {
    return near.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }
}
