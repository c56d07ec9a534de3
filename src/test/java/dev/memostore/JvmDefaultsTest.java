package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Computation;
import dev.memostore.testing.Sources;
import java.net.URLClassLoader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.text.NumberFormat;
import java.text.SimpleDateFormat;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.logging.Logger;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The default time zone, locale and charset count where the user's code asks for them. */
@SuppressWarnings({"JavaUtilDate", "DefaultLocale"}) // As people write it.
class JvmDefaultsTest extends StoreFixture {
  private final TimeZone zone = TimeZone.getDefault();
  private final Locale locale = Locale.getDefault();

  @BeforeEach
  void beginInLondon() {
    moveTo("Europe/London", Locale.UK);
  }

  @AfterEach
  void restoreDefaults() {
    moveTo(zone.getID(), locale);
  }

  private static void moveTo(String zone, Locale locale) {
    TimeZone.setDefault(TimeZone.getTimeZone(zone));
    Locale.setDefault(locale);
  }

  private Memo0<Object> stored(Body.Call<Object, Exception> body) {
    Memo0<Object> function = store.named("f").function0(body);
    function.get();
    assertThat(function.isStored()).isTrue();
    return function;
  }

  @Test
  void aResultThatRestsOnTheZoneIsKeptForEachZone() {
    Memo0<Object> hour = stored(() -> ran(Instant.EPOCH.atZone(ZoneId.systemDefault()).getHour()));
    List<Memo0<Object>> others =
        List.of(
            stored(() -> TimeZone.getDefault().getRawOffset()),
            stored(() -> new SimpleDateFormat("HH", Locale.ROOT).format(new Date(0))),
            stored(
                () -> {
                  Calendar calendar = Calendar.getInstance();
                  calendar.setTimeInMillis(0);
                  return calendar.get(Calendar.HOUR_OF_DAY);
                }));

    moveTo("Asia/Tokyo", Locale.UK);
    assertThat(hour.explain()).hasToString("miss, setting changed: the default time zone");
    assertThat(hour.get()).isEqualTo(9);
    assertThat(others).map(Memo0::get).containsExactly(9 * 3_600_000, "09", 9);

    moveTo("Europe/London", Locale.GERMANY);
    assertThat(hour.get()).isEqualTo(1);
    assertThat(runs).hasValue(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aResultThatRestsOnTheLocaleIsKeptForEachLocale() {
    List<Memo0<Object>> functions =
        List.of(
            stored(() -> Locale.getDefault().getCountry()),
            stored(() -> NumberFormat.getInstance().format(1.5)),
            stored(
                () ->
                    DateTimeFormatter.ofLocalizedDate(FormatStyle.SHORT).format(LocalDate.EPOCH)));

    moveTo("Europe/London", Locale.GERMANY);

    assertThat(functions.get(0).explain()).hasToString("miss, setting changed: the default locale");
    assertThat(functions).map(Memo0::get).containsExactly("DE", "1,5", "01.01.70");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void whatSetsItsOwnOrOnlyLogsOrFormatsAStringHitsAnywhere() {
    List<Memo0<Object>> functions =
        List.of(
            stored(() -> String.format("%d", 1)),
            stored(() -> NumberFormat.getInstance(Locale.ROOT).format(1.5)),
            stored(
                () ->
                    DateTimeFormatter.ofLocalizedDate(FormatStyle.SHORT)
                        .withLocale(Locale.UK)
                        .format(LocalDate.EPOCH)),
            stored(() -> Calendar.getInstance(TimeZone.getTimeZone("UTC")).getTimeZone().getID()),
            stored(
                () -> {
                  SimpleDateFormat format = new SimpleDateFormat("HH", Locale.ROOT);
                  format.setTimeZone(TimeZone.getTimeZone("UTC"));
                  return format.format(new Date(0));
                }),
            stored(
                () -> {
                  Logger.getLogger("job")
                      .fine(
                          new SimpleDateFormat("HH:mm").format(new Date())
                              + " "
                              + NumberFormat.getInstance().format(1_000));
                  return 1;
                }));

    moveTo("Asia/Tokyo", Locale.GERMANY);

    assertThat(functions).allMatch(Memo0::isStored);
  }

  @Test
  void theDigestsOfTheDefaultsArePartOfTheFormat() {
    List<String> recorded =
        store.call(
            () -> {
              ran(List.of(ZoneId.systemDefault(), Locale.getDefault(), Charset.defaultCharset()));
              return Computation.current().recorder().soFar().dependencies().stream()
                  .map(one -> one.kind().code + " " + one.name() + " " + one.digest())
                  .toList();
            });

    assertThat(recorded)
        .containsExactly(
            pinned("time zone", "Europe/London"),
            pinned("locale", "en-GB en-GB en-GB"),
            pinned("charset", Charset.defaultCharset().name()));
  }

  private static String pinned(String name, String value) {
    return "d "
        + name
        + " "
        + Key.of(DigestUtils.sha256(new FieldEncoder().text(name).text(value).toBytes()));
  }

  @Test
  void aBundleCountsByItsFilesForTheLocale() throws Exception {
    Path classes =
        Sources.of(
                """
        import java.util.*;
        public class Texts {
          public static dev.memostore.Body.Call<Object, Exception> BODY =
              () -> ResourceBundle.getBundle("texts", Locale.forLanguageTag("de-AT")).getString("hello");
        }""")
            .compileTo(temp.resolve("classes"));
    write("classes/texts.properties", "hello=Hello");
    write("classes/texts_de.properties", "hello=Hallo");
    try (URLClassLoader loader = Sources.load(classes)) {
      Memo0<?> hello =
          store
              .named("hello")
              .function0((Body.Call<?, ?>) loader.loadClass("Texts").getField("BODY").get(null));
      assertThat(hello.get()).isEqualTo("Hallo");
      assertThat(hello.isStored()).isTrue();

      write("classes/texts_de.properties", "hello=Servus");

      assertThat(hello.explain().detail()).isEqualTo("the resource texts_de.properties");
      assertThat(log.warnings()).isEmpty();
    }
  }
}
