-- The files in tests/released were written by releases, and must never be written again.
local mssp = require "mssp"
local t = require "testing"

local FOLDER = t.root .. "/tests/released/"
local INSTANCE = "3b668987ceb8fe671188cc2d43dd4a0b6028ab8aab1187d33fb6d99c2a80a98f"

local model = assert(mssp.load(FOLDER .. "ferry.drn"))
local instance = assert(mssp.instance(model, { agents = 2 }))

t.case("hashes never change", function()
    t.equal(instance:hash(), INSTANCE)
end)

t.case("strategy format 1 opens", function()
    for kind, value in pairs { clock = "47/20", memory = "126090/52939", table = "9/4" } do
        local strategy, made_for =
            assert(mssp.load_strategy(FOLDER .. "strategy-1-" .. kind .. ".json", model))
        t.equal({ made_for, mssp.evaluate(instance, strategy, { exact = true }).exact },
            { INSTANCE, value })
    end
end)

t.case("a strategy without a clock is written as in format 1, with the agents added", function()
    for _, kind in ipairs { "clock", "memory", "table" } do
        local path = FOLDER .. "strategy-1-" .. kind .. ".json"
        assert(assert(mssp.load_strategy(path, model)):save("again.json", instance))
        t.equal(t.read("again.json"):gsub('\n *"agents".-\n *"targets"[^\n]*', ""), t.read(path))
    end
end)

t.case("strategy format 2 opens, with all that it was made for", function()
    local town = assert(mssp.load(FOLDER .. "town.drn"))
    for kind, value in pairs { clock = "15", table = "831/50", cap = "340874809/25600000",
        deadline = "9/100" } do
        local path = FOLDER .. "strategy-2-" .. kind .. ".json"
        local strategy, made_for, asked = assert(mssp.load_strategy(path, town))
        local spec = { agents = assert(mssp.strategy_origin(path)).agents, reward = asked.reward,
            avoid = asked.avoid, [asked.kind] = asked.exact }
        local own = assert(mssp.instance(town, spec))
        t.equal({ own:hash(), mssp.evaluate(own, strategy, { exact = true }).exact },
            { made_for, value })
    end
end)

local function check_store(store)
    assert(store:verify())
    local stored = assert(store:model("ferry"))
    t.equal({ stored:hash(), stored:values(1), stored:labelled("café"), stored:action(0, 1) },
        { model:hash(), { x = 0, wet = true }, { 2 }, "row" })
    local results = assert(store:query("SELECT run, value, instance FROM results"))
    t.equal(#results, 5)
    for _, row in ipairs(results) do
        local result, own = assert(store:result(row.run))
        t.equal({ own:hash(), result.value }, { row.instance, row.value })
        t.near(mssp.evaluate(own, result.strategy).value, row.value)
    end
    t.equal(store:query([[SELECT group_concat(status) AS statuses, max(tags) AS tags FROM (
        SELECT jobs.status, tags FROM jobs LEFT JOIN results USING (run) ORDER BY 1)]])[1],
        { statuses = "failed,optimal", tags = '["study"]' })
    assert(assert(mssp.open_store("new.db")):merge(store))
end

t.case("store format 1 opens whole, before and after its migration", function()
    local store <close> = assert(mssp.open_store(t.write("old.db", t.read(FOLDER .. "store-1.db"))))
    check_store(store)
    assert(store:put(instance, { name = "again" }))
    t.equal(store:query("PRAGMA user_version")[1].user_version, 3)
    check_store(store)
end)

t.case("a model that the release stored has no rewards, and says why", function()
    local store <close> = assert(mssp.open_store(t.write("old.db", t.read(FOLDER .. "store-1.db"))))
    local run = store:query("SELECT run FROM results WHERE solver = 'coorhit'")[1].run
    local result, own = assert(store:result(run))
    t.equal({ own:hash(), result.exact, own:model():rewards() }, { INSTANCE, "9/4", {} })
    t.fails("mssp 1.0 kept no rewards", mssp.instance(own:model(), { reward = "time" }))
end)

local function check_store_2(store)
    assert(store:verify())
    local results = assert(store:query("SELECT * FROM results WHERE NOT cached ORDER BY created"))
    local values = { 3.125, 0.6 ^ 4, 3, 1.36, 3.125, 3.125, 1.96 }
    t.equal(#results, #values)
    for i, row in ipairs(results) do
        local result, own = assert(store:result(row.run))
        t.equal({ own:hash(), result.question, result.reward },
            { row.instance, row.question, row.reward })
        t.near(result.value, values[i])
        t.near(mssp.evaluate(own, result.strategy).value, values[i])
    end
    t.equal(assert(store:instance("unsolved")):agents(), 5)
    t.equal(store:query([[SELECT json_extract(parameters, '$.unused') AS unused, tags FROM results
        WHERE cached]])[1], { unused = 1, tags = '["kept","table"]' })
    t.equal(store:query([[SELECT group_concat(status) AS statuses
        FROM (SELECT status FROM jobs ORDER BY 1)]])[1].statuses, "failed,optimal,optimal,optimal")
    local key = store:query("SELECT key FROM builds WHERE exact")[1].key
    local built = assert(require("mssp.core").find_build(store, key))
    t.equal(built:built_with(),
        { constants = "K=3,p=0.4,unused=0", checker = "prism", exact = true })
    t.equal({ built:select("across"), built:rewards() }, { { 3 }, { "time" } })
end

t.case("store format 2 opens whole, and merges whole", function()
    local store <close> = assert(mssp.open_store(t.write("two.db", t.read(FOLDER .. "store-2.db"))))
    check_store_2(store)
    local merged <close> = assert(mssp.open_store("merged.db"))
    assert(merged:merge(store))
    check_store_2(merged)
end)

t.case("the views keep their columns", function()
    local store <close> = assert(mssp.open_store("fresh.db"))
    for view, columns in pairs {
        results = [[name, parameters, agents, solver, status, value, lower_bound, gap, baseline,
            coordinated_bound, value_lower, exact, note, seconds, work, options, tags, states,
            choices, transitions, version, host, created, instance, model, run]],
        comparison = [[name, parameters, agents, solver, options, value, to_baseline, to_best,
            seconds, instance, run]],
        jobs = [[experiment, name, parameters, options, agents, solver, status, value, lower_bound,
            gap, baseline, to_baseline, exact, seconds, message, states, choices, transitions,
            version, host, created, instance, run]],
    } do
        local released = assert(store:query(("SELECT %s FROM %s"):format(columns, view))).columns
        local all = assert(store:query("SELECT * FROM " .. view)).columns
        t.equal(table.move(all, 1, #released, 1, {}), released)
    end
end)

t.finish()
