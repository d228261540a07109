/** What a run did and found, and who is told. */
@NullMarked
package dev.gatehouse.directory.sync.report;

import org.jspecify.annotations.NullMarked;
