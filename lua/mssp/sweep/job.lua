--- One job of a sweep: make its instance, solve it unless that is done, and record the attempt.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local instance_from_file = require "mssp.sweep.from_file"
local json = require "mssp.json"
local mssp = require "mssp"
local options = require "mssp.options"
local reply = require "mssp.sweep.reply"

local need = arguments.need

local job_module = {}

local Runner = {}
Runner.__index = Runner

--- FNV-1a.
---@param spelled string
---@return integer
function job_module.hash(spelled)
    local hash = 0xcbf29ce484222325
    for character in spelled:gmatch(".") do
        hash = (hash ~ character:byte()) * 0x100000001b3
    end
    return hash
end

--- Workers start with copies of one random state, so each point gets a state of its own. That also
--- makes its instance the same in every worker, shard and run.
function Runner:make_instance(job, exact)
    local point = job.point or job.parameters
    if not self.experiment.instance then
        return instance_from_file(point, exact)
    end
    math.randomseed(job_module.hash(json.encode(job.parameters)))
    local instance, detail = self.experiment.instance(arguments.copy(point))
    need(instance, detail or "the experiment's function gave no instance")
    return instance, detail
end

function Runner:instance_of(job)
    local exact = not self.experiment.instance and job.options.exact == true
    if self.parameters ~= job.parameters or self.exact ~= exact then
        self.parameters, self.instance, self.name = nil, nil, nil
        collectgarbage() -- the last model may be large
        local instance, name = self:make_instance(job, exact)
        arguments.object(instance, "mssp.Instance")
        self.parameters, self.exact, self.instance, self.name =
            job.parameters, exact, instance, name
    end
    return self.instance, self.name or self.experiment.name
end

function Runner:identify(job)
    return { experiment = self.experiment.name, options = json.encode(job.options),
        parameters = json.encode(job.parameters) }
end

--- The run of an earlier attempt, if it is for this very instance and solver.
function Runner:earlier_run(job, instance)
    local compiled <close> = options.compile(job.options)
    local values = self:identify(job)
    values.instance, values.key = instance:hash(), compiled:key()
    local earlier = need(self.store:query([[
        SELECT run, status FROM attempts AS a JOIN runs AS r ON r.key = run
            JOIN sources ON sources.key = source
        WHERE experiment = :experiment AND a.parameters = json(:parameters)
            AND a.options = json(:options) AND instance = :instance AND r.options = :key]],
                values))[1]
    return earlier and not (self.retry and earlier.status == "limit") and earlier or nil
end

--- Exactly one of `run` and `message` is given. A run gets the experiment's tags.
---@param job mssp.Job
---@param attempt {name: string?, run: string?, message: string?}
function Runner:record(job, attempt)
    local values = self:identify(job)
    for _, key in ipairs { "name", "run", "message" } do
        values[key] = attempt[key] or ""
    end
    values.version, values.host = mssp.version, core.machine().host
    values.tags = json.encode(self.tags)
    need(self.store:execute([[
        BEGIN IMMEDIATE;
        INSERT OR IGNORE INTO tags SELECT :run, value FROM json_each(:tags) WHERE :run <> '';
        INSERT OR REPLACE INTO attempts (experiment, parameters, options, name, run, message,
            version, host)
        VALUES (:experiment, json(:parameters), json(:options), nullif(:name, ''), nullif(:run, ''),
            nullif(:message, ''), :version, :host);
        COMMIT]], values))
end

local function outcome_of(result)
    return result.status == "limit" and "limited" or result.cached and "cached" or "solved"
end

---@return mssp.Reply
function Runner:solve(job)
    local instance, name = self:instance_of(job)
    local earlier = self:earlier_run(job, instance)
    if earlier then
        need(require("mssp.solve").tag(self.store, earlier.run, self.tags))
        return { outcome = outcome_of { status = earlier.status, cached = true } }
    end
    local given = arguments.copy(job.options)
    given.store, given.tags = self.store, self.tags
    given.name, given.parameters = name, job.parameters
    given.threads, given.memory_limit = 1, given.memory_limit or self.memory_limit
    local result = need(mssp.solve(instance, given))
    result.strategy:close()
    need(#result.warnings == 0, result.warnings[1])
    self:record(job, { name = name, run = result.run })
    return { outcome = outcome_of(result) }
end

function Runner:has_attempt(job, run)
    local values = self:identify(job)
    values.run = run
    return need(self.store:query([[SELECT 1 FROM attempts WHERE experiment = :experiment
        AND parameters = json(:parameters) AND options = json(:options) AND run = :run]],
        values))[1] ~= nil
end

--- For an experiment that solves and stores its jobs by itself, and wants their answers.
---@return mssp.Reply
function Runner:ask(job)
    collectgarbage() -- the last model may be large
    local answer, name = self.experiment.answer(job)
    -- A write waits for the disk and for the other workers, which takes longer than the lookup did.
    if not (answer.cached and self:has_attempt(job, answer.run)) then
        self:record(job, { name = name, run = answer.run })
    end
    return { outcome = outcome_of(answer), answer = answer }
end

--- Runs in a worker, which must open the store for itself. Never raises.
---@param job mssp.Job
---@return string reply An encoded mssp.Reply.
function Runner:attempt(job)
    local finished, said = pcall(function()
        if not self.is_worker then
            self.store, self.is_worker = need(mssp.open_store(self.store:path())), true
            mssp.default_store = self.store
        end
        return (self.experiment.answer and self.ask or self.solve)(self, job)
    end)
    if not finished then
        local usage = type(said) == "table" and said.usage
        said = { outcome = "failed", message = tostring(usage or said),
            is_bad_usage = usage and true }
    end
    return reply.encode(said)
end

---@param experiment mssp.Experiment
---@param store mssp.Store
---@param settings {retry: boolean?, memory_limit: integer?}
---@return table runner
function job_module.runner(experiment, store, settings)
    local tags = { experiment.name, table.unpack(experiment.tags or {}) }
    return setmetatable({ experiment = experiment, store = store, tags = tags,
        retry = settings.retry, memory_limit = settings.memory_limit }, Runner)
end

return job_module
