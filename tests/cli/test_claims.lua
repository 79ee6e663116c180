-- What a report says must hold: of a limit, of rounded durations, and of the files that it writes.
local t = require "testing"

-- A road of `length` sections whose durations share no tick, each with a slower lane.
local function write_road(length)
    local moves, times = {}, {}
    for state = 0, length - 1 do
        for lane = 0, 1 do
            for successor = state, state + 1 do
                local place = ("%d %d %d "):format(state, lane, successor)
                moves[#moves + 1] = place .. (successor == state and "0.25" or "0.75")
                times[#times + 1] = place .. 0.31 + (state % 7) / 10 + 0.23 * lane
            end
        end
    end
    local sizes = ("%d %d "):format(length + 1, 2 * length + 1)
    t.write("road.tra", ("%s%d\n%s\n%d 0 %d 1\n"):format(sizes, #moves + 1,
        table.concat(moves, "\n"), length, length))
    t.write("road.trew", ("%s%d\n%s\n"):format(sizes, #times, table.concat(times, "\n")))
    t.write("road.lab", ('0="init" 1="goal"\n0: 0\n%d: 1\n'):format(length))
end

write_road(150)
local ROAD = "road.tra --reward 1 --resolution 0.5 "

-- One move of 4/3.
t.write("hop.tra", "2 2 2\n0 0 1 1\n1 0 1 1\n")
t.write("hop.trew", "2 2 1\n0 0 1 4/3\n")
t.write("hop.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')

t.case("the baseline gains nothing over itself, wherever a limit strikes", function()
    for _, limit in ipairs { "1e-9", "0.002", "0.01", "0.03", "0.1", "0.3", "1000" } do
        local answer = t.json(("solve %s--agents 3 --solver lp --no-store --time-limit %s"):format(
            ROAD, limit))
        t.equal(answer.value, answer.baseline)
    end
end)

t.case("no value exceeds its cap", function()
    for _, agents in ipairs { 1, 2 } do
        local asked = "hop.tra --reward 1 --resolution 1 --cap 4/3 --agents " .. agents
        local answer = t.json("solve " .. asked .. " --output hop.json")
        assert(answer.value == 4 / 3 and answer.baseline == 4 / 3)
        assert(t.json("evaluate hop.tra hop.json").value == 4 / 3)
    end
end)

t.case("a baseline that a limit leaves open is unknown, not infinite", function()
    t.write("rare.tra", "2 3 5\n0 0 0 0.999999999\n0 0 1 1e-9\n0 1 0 0.999999998\n0 1 1 2e-9\n"
        .. "1 0 1 1\n")
    t.write("rare.trew", "2 3 4\n0 0 0 1\n0 0 1 2\n0 1 0 3\n0 1 1 2\n")
    t.write("rare.lab", t.read("hop.lab"))
    local asked = "rare.tra --reward 1 --confidence 0.999 --time-limit 0.01 --agents "
    t.mssp("report " .. asked .. "2 --output rare.html")
    for _, said in ipairs { t.mssp("solve " .. asked .. "2"), t.mssp("solve " .. asked .. "2:3"),
        t.mssp("compare " .. asked .. "2"), t.read("rare.html") } do
        t.contains(said, "unknown")
        assert(not said:find("infinite"), said)
    end
end)

t.case("a baseline's chance under rounded durations is called a bound", function()
    t.contains(t.mssp("solve hop.tra --reward 1 --resolution 1 --deadline 1.35 --agents 2"),
        "on average: at least 0%")
end)

t.case("the advice fits the gap and the flags", function()
    local rounded = t.mssp("solve " .. ROAD .. "--agents 2")
    t.contains(rounded, "a finer --resolution")
    assert(not rounded:find("--prove", 1, true))
    local rows = t.mssp("solve " .. ROAD .. "--agents 2:3")
    t.contains(rows, "a finer --resolution")
    assert(not rows:find("--prove", 1, true))

    local open = "solve " .. t.quote(t.city) .. " --agents 5 --effort 0.001 "
    t.contains(t.mssp(open), "add --prove with an --epsilon or a --time-limit")
    t.contains(t.mssp(open .. "--time-limit 1000"), "add --prove\n")
end)

t.case("a lower bound of 0 leaves an unbounded gap, and the pages whole", function()
    local coarse = "hop.tra --reward 1 --resolution 20 --store zero.db "
    t.equal(t.json("solve " .. coarse .. "--agents 2").lower_bound, 0)
    t.mssp("report " .. coarse .. "--agents 1:3 --output zero.svg")
    t.contains(t.read("zero.svg"), "Proven lower bound")
    t.mssp("report --store zero.db --output all.html")
    t.contains(t.read("all.html"), "unbounded")
end)

t.case("a file does not pass for another format in silence", function()
    t.refused("report hop.tra --output x.gpx", 2, "report cannot write .gpx")
    t.equal(t.read("x.gpx"), nil)
    t.contains(select(2, t.mssp("report hop.tra --output x.page")), "gets an HTML page")
    t.equal(select(2, t.mssp("report hop.tra --output x.htm")), "")
    t.contains(select(2, t.mssp("solve hop.tra --output x.kml")), "gets the strategy as JSON")
end)

t.finish()
