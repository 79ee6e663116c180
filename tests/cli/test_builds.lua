-- The cache of models that a checker built. tests/interop compares it with the real checkers.
local stand_in = require "stand_in"
local t = require "testing"

stand_in.install()

local run, json = stand_in.run, stand_in.json

-- Whether the command starts the checker.
local function builds(arguments)
    stand_in.starts()
    run(arguments)
    return stand_in.starts() ~= ""
end

local function sql(statement, store)
    return json(("sql --write %s --store %s"):format(t.quote(statement), store or "mssp.db")).rows
end

t.case("a command that only reads makes no store, but uses and fills one that is there", function()
    assert(builds "info m.prism --const K=2" and builds "info m.prism --const K=2")
    t.equal(t.read("mssp.db"), nil)
    assert(builds "solve m.prism --const K=2")
    for _, command in ipairs { "info", "values", "compare", "export --output m.drn", "import" } do
        assert(not builds(command .. " m.prism --const K=2"), command)
    end
    assert(builds "info m.prism --const K=3" and not builds "solve m.prism --const K=3")
    assert(builds "info m.prism --const K=3 --no-store")
end)

t.case("a cached build is the same as a fresh one", function()
    local given = " m.prism --const p=0.5,Z=1,K=4,A=1"
    run("info" .. given)
    for _, command in ipairs { "info", "values --to far", "values --to x=K-1 --reward time",
        [[values --prop 'Rmin=? [F far]']], "values --to x=unused", "values --to absent",
        "values --reward absent" } do
        local status = (command:find("absent") or command:find("unused")) and 1 or 0
        local cached = table.concat { run(command .. given .. " --json", status) }
        t.equal(cached, table.concat { run(command .. given .. " --json --no-store", status) })
    end
    t.write("built.lua", [[local mssp = require "mssp"
        local built = mssp.load("m.prism", { constants = { A = 1, K = 4, Z = 1, p = 0.5 } })
        print(built:built_with().constants, built:built_with().checker)]])
    assert(not builds "run built.lua" and builds "run --no-store built.lua")
    t.equal(run "run built.lua", "A=1,K=4,Z=1,p=0.5\tprism\n")
end)

t.case("content counts, and names do not", function()
    t.write("copy.nm", stand_in.source)
    assert(not builds "info copy.nm --const K=2 --checker prism")
    t.write("copy.nm", stand_in.source .. "// edited")
    assert(builds "info copy.nm --const K=2")
    assert(builds "info m.prism --const K=2 --exact")
    local relabelled = "info m.prism --const K=2 --labels own.lab"
    t.write("own.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')
    assert(builds(relabelled) and not builds(relabelled))
    t.write("own.lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
    assert(builds(relabelled))
    t.write("bin/prism", t.read("bin/prism") .. "# another version\n")
    assert(builds "info m.prism --const K=2")
end)

t.case("a source that is edited during its build is not kept", function()
    local plain = t.read("bin/prism")
    t.write("bin/prism", plain .. "[ -e edited ] || { touch edited; echo >>copy.nm; }\n")
    local source = t.read("copy.nm")
    assert(builds "info copy.nm --const K=5")
    t.write("copy.nm", source)
    assert(builds "info copy.nm --const K=5")
    t.write("bin/prism", plain)
end)

t.case("a sweep builds each model once", function()
    stand_in.starts()
    run("solve m.prism --const K=6:7 --agents 1:3 --workers 4 --no-store")
    t.equal(stand_in.starts(), "K=6 K=7")
    t.write("grid.lua", [[return { solvers = { "response", "lp" },
        grid = { model = "m.prism", constants = { "K=6", "K=7" }, agents = { 1, 2 } } }]])
    run("sweep grid.lua --workers 4 --store sweep.db")
    t.equal(stand_in.starts(), "K=6 K=7")
    assert(not builds "sweep grid.lua --store sweep.db")
    run("solve m.prism --const K=13 --agents 1:3 --workers 1", 1)
    t.equal(stand_in.starts(), "K=13")
end)

t.case("merging brings builds, and they go with their model's last instance", function()
    t.equal(json("store merge sweep.db --store all.db").builds, 2)
    assert(not builds "info m.prism --const K=6 --store all.db")
    t.equal(json("store verify --store all.db").builds, 2)
    t.equal(json("store remove m.prism --all --store all.db").builds, 2)
    t.equal(sql("SELECT count(*) AS n FROM chunks", "all.db")[1].n, 0)
end)

t.case("damage costs a rebuild", function()
    for _, damage in ipairs { "UPDATE chunks SET data = x'00' WHERE kind = 'origin'",
        "UPDATE builds SET (model, annotations, rewards, origin) = (SELECT model, annotations, "
            .. "rewards, origin FROM builds WHERE constants = 'K=7')" } do
        t.write("hurt.db", t.read("sweep.db"))
        sql(damage, "hurt.db")
        t.equal(json("solve m.prism --const K=6 --store hurt.db").states, 7)
        t.contains(select(2, run("store verify --store hurt.db", 1)), "store remove --builds")
        os.remove("whole.db")
        run("store merge hurt.db --store whole.db")
        t.equal(json("store verify --store whole.db").results, 8)
        t.equal(json("store remove --builds --store hurt.db").results, 0)
        run("store verify --store hurt.db")
    end
    t.write("foreign.db", "no store")
    t.equal(json("info m.prism --const K=6 --store foreign.db").states, 7)
end)

t.case("reading a model does not migrate a store of mssp 1.0", function()
    local released = t.read(t.root .. "/tests/released/store-1.db")
    run("info m.prism --const K=2 --store " .. t.write("old.db", released))
    assert(t.read("old.db") == released)
end)

t.finish()
