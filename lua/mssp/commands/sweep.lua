local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local json = require "mssp.json"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local script = require "mssp.cli.script"
local text = require "mssp.text"

---@type mssp.Command
local sweep = { summary = "Run an experiment's grid of jobs on all cores, or resume it." }

local LISTED_FAILURES = 5

local function parse_shard(word)
    local first, count = word:match("^(%d+)/(%d+)$")
    first, count = math.tointeger(tonumber(first or "0")), math.tointeger(tonumber(count or "0"))
    return first and count and first >= 1 and first <= count and { first, count } or nil,
        ("--shard takes I/N with I from 1 to N, not '%s'"):format(word)
end

function sweep.configure(parser)
    script.add_arguments(parser, "A script that returns the experiment.")
    parser:option("--workers", "The jobs to run at once (default: one on each core allowed).")
        :argname("N"):convert(common.whole("--workers", 1, 512))
    parser:option("--shard", "Do the Ith of N parts; by default into a store of its own.")
        :argname("I/N"):convert(parse_shard)
    parser:option("--memory-limit", "Megabytes for each job (default: its share of half).")
        :argname("MB"):convert(common.whole("--memory-limit", 1, 1000000000))
    parser:flag("--retry", "Redo the jobs that a limit cut short. Failed ones are always redone.")
    parser:flag("--prune", "Forget the jobs that the experiment no longer has; their results stay.")
    flags.add_store_file(parser)
end

local function tally_line(tally)
    return require("mssp.sweep").describe(tally, "job")
end

local function report(experiment, tally)
    local lines = { ("%s in %s: %s."):format(experiment.name, tally.store, tally_line(tally)) }
    if tally.obsolete > 0 then
        lines[2] = ("The view `jobs` also has %s that the experiment no longer has; --prune "
            .. "forgets them."):format(text.count(tally.obsolete, "job"))
    end
    for i = 1, math.min(#tally.failures, LISTED_FAILURES) do
        local job = tally.failures[i]
        lines[#lines + 1] = ("\nFailed: %s %s\n  %s"):format(json.encode(job.parameters),
            json.encode(job.options), job.message)
    end
    lines[#lines + 1] = tally.summary and "\n" .. tally.summary
    return table.concat(lines, "\n")
end

local function run_jobs(experiment, args)
    local line <close> = progress.line()
    return mssp.sweep(experiment, { store = args.store, workers = args.workers, shard = args.shard,
        retry = args.retry, prune = args.prune, memory_limit = args.memory_limit,
        progress = function(tally)
            line.draw(tally_line(tally))
        end })
end

function sweep.run(args)
    local experiment = script.run(args)
    if type(experiment) ~= "table" then
        error(("%s must return an experiment, such as { grid = ..., solvers = ... }"):format(
            args.script), 0)
    end
    experiment.name = experiment.name or args.script:match("[^/]*$"):gsub("%.[^.]*$", "")
    local tally = common.need(run_jobs(experiment, args))
    tally.experiment = experiment.name
    local failure = tally.interrupted and "interrupted; run the sweep again to resume it"
        or tally.failed > 0
        and text.count(tally.failed, "job") .. " failed; the view `jobs` has the messages"
    if experiment.summary and not (args.shard or tally.interrupted) then
        local store <close> = common.need(mssp.open_store(tally.store))
        local finished, summary = pcall(experiment.summary, store)
        tally.summary = finished and summary and tostring(summary) or nil
        failure = failure or not finished and "the summary failed: " .. tostring(summary)
    end
    return tally, function()
        return report(experiment, tally)
    end, failure or nil
end

return sweep
