package dev.memostore.cli;

import dev.memostore.internal.text.Escapes;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Markup. Whatever is not {@code Html} itself goes into it as text, so no name can become a tag.
 */
record Html(String markup) {
  static final Html NONE = new Html("");

  /** Fills each {@code %s} with markup, a list of that, or else text. */
  @SuppressWarnings("AnnotateFormatMethod")
  static Html of(String template, Object... values) {
    return new Html(
        String.format(Locale.ROOT, template, Arrays.stream(values).map(Html::render).toArray()));
  }

  private static String render(Object value) {
    if (value instanceof Html html) {
      return html.markup;
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Html::render).collect(Collectors.joining());
    }
    return Escapes.safe(value.toString())
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
