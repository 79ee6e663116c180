--- Runs an experiment's jobs on all cores. The store is the only record, so a sweep that is killed
--- and run again redoes just what the store lacks.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local grid = require "mssp.sweep.grid"
local json = require "mssp.json"
local mssp = require "mssp"
local new_runner = require("mssp.sweep.job").runner
local reply = require "mssp.sweep.reply"
local text = require "mssp.text"

local sweep = {}

---@class mssp.SweepOptions
---@field store? mssp.Store|string By default `mssp.default_store`, or a shard's file beside it.
---@field workers? integer By default one for each core allowed, if their memory limits fit.
---@field shard? integer[] {I, N}: do only every Nth job, starting with the Ith.
---@field retry? boolean Redo the jobs that a limit cut short.
---@field prune? boolean Forget the jobs that the experiment no longer has; their results stay.
---@field memory_limit? integer For each job; by default its share of half the memory allowed.
---@field progress? fun(tally: mssp.Tally): boolean? Called after each job; true stops the sweep.

---@class mssp.Tally
---@field store string
---@field jobs integer
---@field done integer
---@field solved integer
---@field cached integer
---@field limited integer Cut short by a limit, now or earlier.
---@field failed integer
---@field obsolete integer Jobs in the store that the experiment no longer has.
---@field pruned integer Such jobs that were forgotten.
---@field interrupted boolean Whether Ctrl-C stopped the sweep.
---@field failures {parameters: table, options: table, message: string}[]

local function check_shard(shard)
    local first, count = shard[1], shard[2]
    if math.type(first) ~= "integer" or math.type(count) ~= "integer" or first < 1
        or first > count then
        error("a shard is I of N, with I from 1 to N", 0)
    end
end

local function shard_of(jobs, shard)
    local own = {}
    for i = shard[1], #jobs, shard[2] do
        own[#own + 1] = jobs[i]
    end
    return own
end

local function store_path(settings)
    local store = settings.store or settings.store == nil and mssp.default_store
        or error("a sweep needs a store", 0)
    local path = type(store) == "string" and store or store:path()
    if settings.shard and not settings.store then
        return ("%s.shard-%d-of-%d.db"):format(path:gsub("%.db$", ""), table.unpack(settings.shard))
    end
    return path
end

--- Solving for hours is no use if nothing can be recorded.
local function try_writing(store)
    return store:execute([[BEGIN IMMEDIATE;
        INSERT OR REPLACE INTO attempts (experiment, parameters, options, version, host)
        VALUES ('', '', '', '', ''); ROLLBACK]])
end

local OBSOLETE = [[ FROM attempts WHERE experiment = :name AND parameters || options NOT IN (
    SELECT json_extract(value, '$[0]') || json_extract(value, '$[1]') FROM json_each(:jobs));]]

--- They are not dropped unasked: a script's arguments may choose among parts of one experiment.
local function count_obsolete(store, name, jobs, prune)
    local keys = {}
    for i, job in ipairs(jobs) do
        keys[i] = ("[%s,%s]"):format(json.encode(job.parameters), json.encode(job.options))
    end
    local rows, message = store:execute(
        "SELECT count(*) AS count" .. OBSOLETE .. (prune and "DELETE" .. OBSOLETE or ""),
        { name = name, jobs = "[" .. table.concat(keys, ",") .. "]" })
    return rows and rows[1].count, message
end

---@param said mssp.Reply
local function count(tally, runner, job, said)
    local message = said.message
    if message then
        local recorded, trouble = pcall(runner.record, runner, job, { message = message })
        message = recorded and message or ("%s (not recorded: %s)"):format(message, trouble)
        table.insert(tally.failures,
            { parameters = job.parameters, options = job.options, message = message })
    end
    job.answer, job.message, job.is_bad_usage = said.answer, message, said.is_bad_usage
    tally[said.outcome], tally.done = tally[said.outcome] + 1, tally.done + 1
end

--- A job without a memory limit takes its worker's share, which fits however many there are.
local function default_workers(jobs, memory_limit)
    local machine, largest = core.machine(), 1
    for _, job in ipairs(jobs) do
        local limit = job.options.memory_limit or memory_limit or 1
        largest = math.max(largest, math.tointeger(limit) or 1)
    end
    return math.max(math.min(machine.cores, machine.megabytes // largest), 1)
end

local function work(experiment, jobs, store, settings)
    local workers = settings.workers or default_workers(jobs, settings.memory_limit)
    local runner = new_runner(experiment, store,
        { retry = settings.retry, memory_limit = settings.memory_limit })
    local tally = { store = store:path(), jobs = #jobs, done = 0, solved = 0, cached = 0,
        limited = 0, failed = 0, failures = {} }
    local _ <close> = require("mssp.builds").share()
    tally.interrupted = core.run_jobs(#jobs, workers, function(index)
        return runner:attempt(jobs[index])
    end, function(index, said, crash)
        if index then
            count(tally, runner, jobs[index],
                crash and { outcome = "failed", message = crash } or reply.decode(said))
            return settings.progress and settings.progress(tally)
        end
    end, settings.temporary)
    return tally
end

--- "3 of 4 jobs: 2 solved, 1 from the store, 0 cut short, 0 failed".
---@param tally mssp.Tally
---@param noun string
---@return string
function sweep.describe(tally, noun)
    return ("%d of %s: %d solved, %d from the store, %d cut short, %d failed"):format(tally.done,
        text.count(tally.jobs, noun), tally.solved, tally.cached, tally.limited, tally.failed)
end

--- Runs jobs that are already listed. Each that fails gets a `message`. If the experiment has a
--- function `answer`, that solves a job in place of the sweep, and the job gets what it returns.
---@param experiment mssp.Experiment|{answer: fun(job: mssp.Job): table, string}
---@param jobs mssp.Job[]
---@param store mssp.Store
---@param settings mssp.SweepOptions|{temporary: userdata?} The store's file, if it is not to last.
---@return mssp.Tally?
---@return string? message
function sweep.run_jobs(experiment, jobs, store, settings)
    local is_writable, message = try_writing(store)
    local obsolete
    if is_writable then
        obsolete, message = count_obsolete(store, experiment.name, jobs, settings.prune)
    end
    if not obsolete then
        return nil, message
    end
    local tally = work(experiment, shard_of(jobs, settings.shard or { 1, 1 }), store, settings)
    tally.pruned = settings.prune and obsolete or 0
    tally.obsolete = obsolete - tally.pruned
    return tally
end

---@param experiment mssp.Experiment
---@param settings mssp.SweepOptions?
---@return mssp.Tally?
---@return string? message
function sweep.run(experiment, settings)
    settings = arguments.check(settings,
        { "store", "workers", "shard", "retry", "prune", "memory_limit", "progress" })
    local jobs = grid.jobs(experiment)
    check_shard(arguments.table(settings.shard or { 1, 1 }, "shard"))
    local store <close>, message = mssp.open_store(store_path(settings))
    if not store then
        return nil, message
    end
    return sweep.run_jobs(experiment, jobs, store, settings)
end

return sweep
