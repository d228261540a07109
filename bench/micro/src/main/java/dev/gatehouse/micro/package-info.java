/** JMH benchmarks. */
@NullMarked
package dev.gatehouse.micro;

import org.jspecify.annotations.NullMarked;
