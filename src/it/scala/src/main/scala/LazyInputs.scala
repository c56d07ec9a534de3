package jobs

import java.nio.file.{Files, Path}
import jobs.Main._
import scala.collection.mutable.ArrayBuffer

object Gauge {
  var input = 0
  var step = 0
  lazy val reading: Int = input
  lazy val ofSweep: List[Int] = List(file())
}

class Meter(var input: Int, amounts: ArrayBuffer[Int], path: Path) {
  var step = 0
  lazy val ofField: Int = input
  lazy val ofContent: Int = amounts.head
  lazy val ofFile: Int = Files.readString(path).toInt
  lazy val ofLazy: Int = ofField
}

object LazyInputs {

  /** A call fills the value, and its input then changes. The next call still sees the first input. */
  private def changed(name: String)(read: () => Int)(change: => Unit): Unit =
    test(s"changed input of a lazy value: $name") {
      store.named(s"fill $name").call(() => read())
      read() // A hit leaves it unfilled.
      change
      store.named(s"use $name").call(() => read())
    }

  def run(rate: Int): Unit = {
    val path = Files.writeString(Path.of("scratch.txt"), rate.toString)
    val amounts = ArrayBuffer(rate)
    val Seq(byField, byLazy, byContent, byFile, swept) = Seq.fill(5)(new Meter(rate, amounts, path)): @unchecked
    changed("field")(() => byField.ofField)(byField.input = 0)
    changed("other lazy value")(() => byLazy.ofLazy)(byLazy.input = 0)
    changed("content")(() => byContent.ofContent)(amounts(0) = 0)
    changed("file")(() => byFile.ofFile)(Files.writeString(path, "0"))
    Gauge.input = rate
    changed("setting")(() => Gauge.reading)(Gauge.input = 0)

    var variable = rate
    lazy val local = variable
    changed("variable")(() => local) { variable = 0 }

    // What the initializer does not read may change: the next run fills nothing, and hits all the same.
    for (step <- 1 to 3) {
      swept.step = step
      Gauge.step = step
      test(s"lazy state in step $step")(store.call(() => swept.ofField + swept.step) - step)
      test(s"lazy setting in step $step")(store.call(() => Gauge.ofSweep.head + Gauge.step) - step)
    }
  }
}
