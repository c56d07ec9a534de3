package dev.memostore.internal.library.language;

import static dev.memostore.internal.library.language.Equivalents.FILTER;
import static dev.memostore.internal.library.language.Equivalents.FOR_EACH;
import static dev.memostore.internal.library.language.Equivalents.MAP;
import static dev.memostore.internal.library.language.Equivalents.OBJECT;
import static dev.memostore.internal.library.language.Equivalents.OF_ARRAY;
import static dev.memostore.internal.library.language.Equivalents.ONE_MEMBER;
import static dev.memostore.internal.library.language.Equivalents.SAME_MEMBERS;
import static dev.memostore.internal.library.language.Equivalents.STANDARD_INPUT;
import static dev.memostore.internal.library.language.Equivalents.STRING;
import static dev.memostore.internal.library.language.Equivalents.VALUE_AT;

/** Kotlin's functions for files and collections. An extension's receiver is its first operand. */
final class KotlinCalls {
  private static final String FILES = "kotlin/io/(path/Paths|Files)Kt\\.";
  private static final String MEMBERS = "kotlin/\\w+/(Collections|Sequences|Arrays|Sets)Kt\\.";
  private static final String PATH = "Ljava/nio/file/Path;";
  private static final String FILES_IN = "(" + PATH + ")Ljava/util/stream/Stream;";
  private static final String NO_EFFECT = "java/lang/Object.hashCode()I";

  static final Equivalents TABLE =
      new Equivalents()
          .add(
              FILES + "resolve\\(Ljava/io/File;" + STRING,
              "java/nio/file/Path.resolve(" + STRING + ")" + PATH)
          .add(FILES + "resolve\\(", "java/nio/file/Path.resolve(" + PATH + ")" + PATH)
          .add(FILES + "walk", "static java/nio/file/Files.walk" + FILES_IN)
          .add(FILES + "listDirectoryEntries", "static java/nio/file/Files.list" + FILES_IN)
          .add(
              FILES + "append",
              "static java/lang/ProcessBuilder$Redirect.appendTo(Ljava/io/File;)Ljava/lang/ProcessBuilder$Redirect;")
          .add(
              FILES + "(get(Name|Extension|Invariant)|(starts|ends)With|toRelativeString)",
              NO_EFFECT)
          .add("kotlin/io/ConsoleKt\\.read", STANDARD_INPUT)
          .add(
              "kotlin(/time|x/datetime)/Clock(\\$System)?\\.now\\(",
              "static java/time/Instant.now()Ljava/time/Instant;")
          .add(
              "kotlin/text/StringsKt\\.trim\\(Ljava/lang/CharSequence;\\)",
              "java/lang/String.strip()" + STRING)
          .add(MEMBERS + "(list|set|sequence)Of\\(\\[", OF_ARRAY)
          .add(
              MEMBERS + "(list|set|sequence)Of\\(L",
              "static java/util/List.of(" + OBJECT + ")Ljava/util/List;")
          .add(MEMBERS + "(first|last|single)(OrNull)?\\(", ONE_MEMBER)
          .add(
              MEMBERS
                  + "(sorted(With|Descending)?|to(List|Set)|as(Sequence|Iterable|List)|distinct|take|drop|reversed|filterNotNull)\\(",
              SAME_MEMBERS)
          .add(MEMBERS + "filter(Not)?\\(", FILTER)
          .add(MEMBERS + "map(NotNull)?\\(", MAP)
          .add(MEMBERS + "joinToString", FOR_EACH)
          .add(MEMBERS + "addAll\\(", "java/util/Collection.addAll(Ljava/util/Collection;)Z")
          .add("kotlin/sequences/Sequence\\.iterator", SAME_MEMBERS)
          .add("kotlin/collections/MapsKt\\.getValue\\(", VALUE_AT);

  private KotlinCalls() {}
}
