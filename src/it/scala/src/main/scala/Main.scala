package jobs

import dev.memostore.MemoStore
import scala.io.Source
import scala.util.{Try, Using}

object Main {
  val store: MemoStore = MemoStore.global()

  /** The test gives one rate in each of these ways, and every case must answer with it. */
  def property(): Int = sys.props("rate").toInt
  def variable(): Int = sys.env("RATE").toInt
  def file(): Int = Using.resource(Source.fromFile("data/rate.txt"))(_.mkString.trim.toInt)

  /** Prints the name, the answer, and whether anything was computed for it. */
  def test(name: String)(body: => Any): Unit = {
    val before = store.stats().misses()
    val answer = Try(body).fold(_.toString, identity)
    println(s"$name\t$answer\t${if (store.stats().misses() > before) "computed" else "reused"}")
  }

  def cached[T](body: => T): T = store.call(() => body)

  def main(args: Array[String]): Unit = {
    val rate = args(0).toInt
    args.drop(1).foreach {
      case "values"    => Values.run(rate)
      case "settings"  => Settings.run(rate)
      case "dialect"   => Dialect.run(rate)
      case "lazies"    => Lazies.run(rate)
      case "inputs"    => Inputs.run()
      case "woven"     => Woven.run(rate)
      case "edits"     => Edits.run()
      case "untracked" => Inputs.untracked()
      case "refusals"  => Refusals.run()
      case "manual"    => Manual.run()
      case other       => sys.error(s"No group is called $other")
    }
  }
}
