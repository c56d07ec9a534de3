package jobs

import jobs.Main._

/** The forms that only Scala 2 has. */
object Dialect {
  def run(rate: Int): Unit = Script.main(Array(rate.toString))
}

object Script extends App {
  val rates = List(args(0).toInt)
  val started = System.nanoTime
  def first(): Int = rates.head

  test("App")(store.call(() => rates.head))
  test("method of an App")(store.call(() => first()))
  test("args of an App")(store.call(() => args(0)))
}
