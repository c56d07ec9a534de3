package jobs

import dev.memostore.Memoize
import java.io.File

object Lazily {
    var input = 0
    var earlyInput = 0
    val fromProperty by lazy { property() }
    val fromFile by lazy { listOf(file()) }
    val fromSetting by lazy(LazyThreadSafetyMode.NONE) { input }
    val filledEarly by lazy { earlyInput }
    val limits by lazy { Limits() }
    val memoized by lazy { store.get { file() } }
    val nested = Tariff(1)
    val never: Int by lazy { error("An unused property was evaluated") }
}

object Variables {
    fun rate() = variable()
}

class Rows(private val name: String) {
    private val rows by lazy { File(name).readLines() }

    fun first() = store.get { rows.first() }
}

class Layered {
    private val inner by lazy { store.get { file() } }

    fun first() = store.get { inner }

    fun second() = store.get { inner + 0 }
}

class Tariff(factor: Int) {
    val rate by lazy { listOf(factor * file()) }
}

data class Basket(val amounts: List<Int>) {
    val total by lazy { amounts.sum() }
    val sorted by lazy(LazyThreadSafetyMode.PUBLICATION) { amounts.sorted() }
}

open class Report(private val rate: Int, factor: Int) {
    private val never: Int by lazy { error("An unused property was evaluated") }
    private val fromField by lazy { mutableListOf(rate) }
    private val fromParameter by lazy { factor }
    private val fromFile by lazy { file() }
    private val byReference by lazy(Variables::rate)
    val limits by lazy { Limits() }

    fun plain() = store.get { rate }

    fun ofField() = store.get { fromField.first() }

    fun ofFieldAgain() = store.get { fromField.last() }

    fun ofParameter() = store.get { fromParameter }

    fun ofFile() = store.get { fromFile }

    fun ofReference() = store.get { byReference }

    fun ofLimits() = store.get { limits.most }

    @Memoize open fun annotated() = fromField.first()
}

fun lazies(rate: Int) {
    Lazily.input = rate
    case("lazy property") { store.get { Lazily.fromProperty } }
    case("lazy file") { store.get { Lazily.fromFile.first() } }
    case("lazy file again") { store.get { Lazily.fromFile.last() } }
    case("lazy setting") { store.get { Lazily.fromSetting } }
    case("lazy in a setting") { store.get { Lazily.nested.rate.first() } }
    case("lazy in a setting again") { store.get { Lazily.nested.rate.last() } }
    case("lazy filled before its input changed") {
        Lazily.earlyInput = rate
        Lazily.filledEarly
        Lazily.earlyInput = 0
        store.get { Lazily.filledEarly }
    }
    case("lazy setting changed after it was filled") {
        fun most() = store.get { Lazily.limits.most }
        val before = most()
        Lazily.limits.most = rate
        before + most()
    }

    case("lazy call") { store.get { Lazily.memoized } }
    case("lazy call again") { store.get { Lazily.memoized + 0 } }
    case("lazy name in the state") { Rows("data/rate.txt").first() }
    val layered = Layered()
    case("lazy call in the state") { layered.first() }
    case("lazy call in the state again") { layered.second() }
    case("lazy unused") { Report(rate, 0).plain() }
    val report = Report(rate, 0)
    case("lazy field") { report.ofField() }
    case("lazy field again") { report.ofFieldAgain() }
    case("lazy parameter") { Report(0, rate).ofParameter() }
    case("lazy state from a file") { Report(0, 0).ofFile() }
    case("lazy reference") { Report(0, 0).ofReference() }
    case("lazy in a subclass") { store.create(Report::class.java, rate, 0).annotated() }
    case("lazy state changed after it was filled") {
        val changing = Report(0, 0)
        val before = changing.ofLimits()
        changing.limits.most = rate
        before + changing.ofLimits()
    }
    case("lazy argument") {
        store.named("total").function { basket: Basket -> basket.total * basket.sorted.size }.apply(Basket(listOf(rate)))
    }
    case("lazy result passed on") {
        val basket = store.get { Basket(listOf(rate)) }
        store.get { basket.total }
    }
    case("lazy local") {
        val local by lazy { rate }
        store.get { local }
    }
    case("lazy of unknown origin") {
        val chosen = if (rate == 2) lazy { 2 } else lazy { 3 }
        store.get { chosen.value }
    }
}
