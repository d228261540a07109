package dev.gatehouse.config.problems;

import com.google.common.base.CharMatcher;

/** Something wrong at one place in a file. Line and column count from 1; 0 means the whole file. */
public record Problem(String file, int line, int column, String message) {
  @Override
  public String toString() {
    String place = line == 0 ? file : file + ":" + line + ":" + column;
    return CharMatcher.javaIsoControl().replaceFrom(place + ": " + message, '?');
  }
}
