local t = require "testing"

t.fork("fork")

t.case("help lists the commands and the solver's options", function()
    for _, command in ipairs { "solve", "evaluate", "generate", "run" } do
        t.contains(t.mssp("--help"), "\n   " .. command)
        t.contains(t.mssp(command .. " --help"), "Usage: mssp " .. command)
    end
    t.contains(t.mssp("solve --help"), "--memory-states N")
end)

t.case("the version is text or JSON", function()
    t.equal(t.mssp("--version"), "mssp " .. t.json("--version").version .. "\n")
end)

t.case("bad usage is status 2", function()
    t.refused("", 2, "command")
    t.refused("slove", 2, "solve")
    t.refused("solve", 2, "model")
    t.refused("solve fork.tra --frobnicate", 2, "--frobnicate")
    t.refused("solve fork.tra --agents many", 2, "--agents")
    t.refused("solve fork.tra --agents 0", 2, "agents")
    t.refused("solve fork.tra --time-limit soon", 2, "--time-limit")
    t.refused("solve fork.tra --solver magic", 2, "coorhit")
    t.refused("solve fork.tra --agents 2 --agent 0 5", 2, "--agent")
    t.refused("solve fork.tra --from 0 --from 1", 2, "--from")
    t.refused("solve fork.tra --store a.db --no-store", 2, "--no-store")
    t.refused("generate city --output c", 2, "--length")
    t.refused("generate city --length 5 --congestion 2 --output c", 2, "congestion")
end)

t.case("a flag that is given twice is pointed out", function()
    local answer, errors = t.json("solve fork.tra --agents 1 --agents=3 --agents 2 --no-store")
    t.equal(answer.value, t.json("solve fork.tra --agents 2 --no-store").value)
    t.equal(errors, "mssp: warning: --agents is given more than once; the last one counts\n")
    t.equal(select(2, t.mssp("solve fork.tra --no-store --no-store")),
        "mssp: warning: --no-store is given more than once\n")
    t.equal(select(2, t.mssp("solve fork.tra --agent 0 goal --agent 0 goal --no-store")), "")
end)

t.case("a word outside an option's choices is refused", function()
    t.refused("solve fork.tra --checker magic", 2, "one of 'prism', 'storm'")
end)

t.case("waiting for a locked store is said, and the work is then done", function()
    t.mssp("solve fork.tra --store locked.db")
    -- The lock lasts until the message has appeared, or for 20 seconds.
    t.write("hold.sh", [[touch held
        for i in $(seq 200); do grep -q waiting stderr.txt && break; sleep 0.1; done]])
    local holder <close> =
        assert(io.popen("sqlite3 locked.db 'BEGIN EXCLUSIVE' '.system sh hold.sh'"))
    os.execute("for i in $(seq 200); do [ -e held ] && break; sleep 0.1; done")
    local _, errors = t.mssp("solve fork.tra --agents 2 --store locked.db")
    t.equal(errors, "mssp: waiting for another process to unlock locked.db\n")
    t.equal(holder:read("a"), "")
end)

t.case("flags of another solver are pointed out", function()
    t.equal(t.json("solve fork.tra --init random --restarts 2 --threads 1").notes,
        { "The solver response ignores --init, --restarts." })
    t.equal(t.json("solve fork.tra --solver autohit --steps 2").notes, {})
end)

t.case("a generated city is ready to solve", function()
    local answer = t.json("generate city --length 50 --congestion 0 --output 'a city'")
    t.equal({ answer.agents, answer.states, answer.choices }, { 1, 250, 890 })
    t.near(t.json("solve 'a city.tra' --agents 5").value, 49)
    t.equal(t.json("generate city --length 5 --output c.drn").instance,
        t.json("solve c.drn").instance)
    t.refused("generate city --length 5 --output absent/c", 1, "absent/c")
end)

t.case("a script gets its arguments, and its errors are located", function()
    t.write("echo.lua", "print(arg[0], ...) return { count = #arg }")
    t.equal(t.mssp("run echo.lua a -- --b"), "echo.lua\ta\t--b\n")
    t.equal({ t.json("run echo.lua a") }, { { count = 1 }, "echo.lua\ta\n" })
    t.refused("run " .. t.write("broken.lua", "\nerror('no')"), 1, "broken.lua:2: no")
    t.refused("run absent.lua", 1, "absent.lua")
end)

t.finish()
