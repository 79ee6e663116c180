local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local groups_of = require("mssp.instance").groups
local question = require "mssp.question"
local stored = require "mssp.cli.stored"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local show = { summary = "Show an instance's agents and results." }

local LISTED_STATES, LISTED_GROUPS = 4, 12

function show.configure(parser)
    parser:argument("instance", "Its name, or the start of its hash.")
    flags.add_store_file(parser)
end

local function describe(model, entry, instance)
    local lines = { summary.heading(entry.name or "Unnamed", entry) .. "Hash: " .. entry.instance }
    for i = 1, math.min(#entry.groups, LISTED_GROUPS) do
        local group = entry.groups[i]
        lines[i + 1] = ("  %s from %s to %s"):format(text.count(group.count, "agent"),
            model:describe_states({ group.from }), model:describe_states(group.to, LISTED_STATES))
    end
    lines[#lines + 1] = #entry.groups > LISTED_GROUPS and "  ..." or nil
    if entry.reward then
        lines[#lines + 1] = ('  Time is the reward "%s", %s %.10g'):format(entry.reward,
            entry.resolution and "at a resolution of" or "in ticks of", entry.tick)
    end
    if entry.question ~= "time" or entry.avoided > 0 or entry.arrivals > 1 then
        lines[#lines + 1] = ("  The question is the %s%s"):format(
            wording.question(question.label({ reward = entry.reward }, instance)),
            entry.question == "deadline"
            and "; the value is the chance that " .. wording.too_few(entry, "does") or "")
    end
    lines[#lines + 1] = "\n" .. stored.table(entry.results,
        { "run", "solver", "status", "value", "lower_bound", "seconds", "tags", "options" })
    return table.concat(lines, "\n")
end

function show.run(args)
    local store <close> = stored.open(args)
    local entries, reports = stored.find(store, args.instance), {}
    for i, entry in ipairs(entries) do
        local instance <close> = common.need(store:instance(entry.instance))
        local model <close> = instance:model()
        entry.groups = groups_of(instance)
        entry.results = stored.plain(common.need(store:query([[
            SELECT run, solver, status, value, lower_bound, gap, exact, seconds, tags, options,
                version, host, created, rounding, chance, baseline_chance, method, scope,
                value_at_risk
            FROM results WHERE instance = ? AND NOT cached ORDER BY created]], entry.instance)))
        reports[i] = describe(model, entry, instance)
    end
    return { store = store:path(), instances = entries }, function()
        return table.concat(reports, "\n\n")
    end
end

return show
