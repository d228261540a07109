/**
 * The whole configuration: {@link dev.gatehouse.config.SettingsLoader} turns a file into {@link
 * dev.gatehouse.config.Settings}. Each section of the file has a package below this one, with its
 * settings, its reader and its part of the schema. No section uses this package.
 */
@NullMarked
package dev.gatehouse.config;

import org.jspecify.annotations.NullMarked;
