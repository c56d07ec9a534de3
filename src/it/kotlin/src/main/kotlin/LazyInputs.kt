package jobs

import java.io.File

interface Sensor {
    fun read(): Int
}

class Dial : Sensor {
    override fun read() = Gauge.input
}

object Gauge {
    var input = 0
    var step = 0
    val reading by lazy { input }
    val ofSweep by lazy { listOf(file()) }
}

class Meter(var input: Int, val amounts: MutableList<Int>, private val sensor: Sensor) {
    var step = 0
    val ofField by lazy { input }
    val ofContent by lazy { amounts.first() }
    val ofSensor by lazy { sensor.read() }
    val copy by lazy { amounts.toMutableList() }
    val ofLazy by lazy { copy.first() }
    val ofEscape by lazy { listOf(this).joinToString().toInt() }

    override fun toString() = "$input"
}

class Cell(private val table: IntArray, private val index: Int) {
    val content by lazy { table[index] }
}

class Scratch(private val file: File) {
    val ofFile by lazy { file.readText().toInt() }
}

class Outside(private val name: String) {
    val ofName by lazy { File(name).readText().toInt() }
    val ofProperty by lazy { System.getProperty("scratch").toInt() }
}

/** A call fills the value, and its input then changes. The next call still sees the first input. */
private inline fun changed(name: String, crossinline read: () -> Int, crossinline change: () -> Unit) =
    case("changed input of a lazy value: $name") {
        store.named("fill $name").get { read() }
        read() // A hit leaves it unfilled.
        change()
        store.named("use $name").get { read() }
    }

fun lazyInputs(rate: Int) {
    fun meter() = Meter(rate, mutableListOf(rate), Dial())
    meter().let { changed("field", { it.ofField }, { it.input = 0 }) }
    meter().let { changed("content", { it.ofContent }, { it.amounts[0] = 0 }) }
    meter().let { changed("other lazy value", { it.ofLazy }, { it.copy[0] = 0 }) }
    meter().let { changed("object handed out", { it.ofEscape }, { it.input = 0 }) }
    Gauge.input = rate
    meter().let { changed("setting behind an interface", { it.ofSensor }, { Gauge.input = 0 }) }
    Gauge.input = rate
    changed("setting", { Gauge.reading }, { Gauge.input = 0 })

    // A copy of the table for each cell would not fit in memory.
    val table = IntArray(1_000_000) { rate }
    val cells = List(5_000) { Cell(table, it) }
    changed("shared table", { cells.minOf { it.content } }, { table.fill(0) })

    var variable = rate
    val local by lazy { variable }
    changed("variable", { local }, { variable = 0 })

    // What the initializer does not read may change: the next run fills nothing, and hits all the same.
    val swept = meter()
    for (step in 1..3) {
        swept.step = step
        Gauge.step = step
        case("lazy state in step $step") { store.get { swept.ofField + swept.step } - step }
        case("lazy setting in step $step") { store.get { Gauge.ofSweep.first() + Gauge.step } - step }
    }
}

/** With the agent, a call on a value whose file or property has changed is warned of, and not stored. */
fun lazyOutside(rate: Int) {
    val file = File("scratch.txt").apply { writeText("$rate") }
    Scratch(file).let { changed("file", { it.ofFile }, { file.writeText("0") }) }
    file.writeText("$rate")
    Outside(file.name).let { changed("named file", { it.ofName }, { file.writeText("0") }) }
    System.setProperty("scratch", "$rate")
    Outside("data/rate.txt").let { changed("property", { it.ofProperty }, { System.setProperty("scratch", "0") }) }
}
