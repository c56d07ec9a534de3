package jobs.upgrade

import dev.memostore.MemoStore
import java.nio.file.Path
import java.time.Duration

object Prices {
  val factor = 2
  lazy val unused: Int = sys.error("An unused value was evaluated")
  def of(count: Int): Int = count * factor
}

class Worker(store: MemoStore, count: Int) {
  def run(): Int = store.call(() => count + 1)
}

/** Uses only what the first release has. Prints the names of the calls that it computes. */
object Upgrade {
  def main(args: Array[String]): Unit = {
    val store = MemoStore.builder(Path.of(args(0))).threshold(Duration.ZERO).open()
    def test(name: String)(body: => Any): Unit = {
      val before = store.stats().misses()
      body
      if (store.stats().misses() > before) println(name)
    }
    def cached[T](body: => T): T = store.call(() => body)

    val count = args.length
    test("object")(store.call(() => Prices.of(count)))
    test("class")(new Worker(store, count).run())
    test("by name")(cached(Prices.of(count)))
    test("library")(store.call(() => math.max(s"$count".toInt, 1)))
    test("collection")(store.call(() => List(count).map(_ + 1).sum))
    store.close()
  }
}
