/**
 * Remembers the results of expensive calls on disk. The build adds this descriptor to the jar; the
 * library itself is compiled and tested on the class path.
 */
module dev.memostore {
  exports dev.memostore;
  exports dev.memostore.micrometer;
  exports dev.memostore.spring;

  requires transitive com.esotericsoftware.kryo;
  requires transitive org.jspecify;
  requires com.github.benmanes.caffeine;
  requires java.logging;
  requires java.management;
  requires jdk.unsupported;
  requires kotlin.stdlib;
  requires net.bytebuddy;
  requires org.apache.commons.codec;
  requires org.lz4.java;
  requires org.objectweb.asm;
  requires org.objectweb.asm.tree;
  requires org.objectweb.asm.tree.analysis;

  // Needed, but its jar has no module name, so a build tool may leave it on the class path.
  requires static mapdb;

  // The optional dependencies.
  requires static micrometer.core;
  requires static redis.clients.jedis;
  requires static spring.aop;
  requires static spring.beans;
  requires static spring.context;
  requires static spring.core;
}
