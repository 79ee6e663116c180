--- Runs a command line with ranges as a sweep. Each job is the same command line for one point, so
--- every flag means what it does without ranges.
local axes = require "mssp.cli.axes"
local common = require "mssp.cli.common"
local copy = require("mssp.arguments").copy
local core = require "mssp.core"
local flags = require "mssp.cli.flags"
local json = require "mssp.json"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local properties = require "mssp.cli.properties"
local solving = require "mssp.cli.solving"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

local ranges = {}

--- Closing it closes the store, and removes a temporary one.
---@class mssp.Swept
---@field store mssp.Store
---@field name string The experiment in the view `jobs`, which has just these points.
---@field varied string[] The keys of the parameters that were given a range or a list.
--- An answer for each point, with its `parameters`. One without a result has only those, the
--- status "failed" or "skipped", and a `message`.
---@field results table[]
---@field skipped {property: mssp.Property, reason: string}[]
---@field tally mssp.Tally
---@field failure string?

local FIXED_PARAMETERS = { "model", "from", "to", "labels", "checker", "reward", "resolution",
    "avoid", "prop", "properties" }

--- Adds the flags of a sweep, and lets the parser's flags take ranges.
---@param parser table
function ranges.add_flags(parser)
    axes.allow(parser)
    parser:group("Ranges (1:4, 0.1:0.2:0.9 or 1,2,5 for a constant, --agents or the question)",
        parser:option("--name", "What the store calls this sweep (default: the model's name and a "
            .. "hash of the points)."):argname("NAME"),
        parser:option("--workers", "The points to solve at once (default: one on each core).")
            :argname("N"):convert(common.whole("--workers", 1, 512)))
end

--- Whether the command line asks for a sweep.
---@param args table
---@return boolean
function ranges.given(args)
    local is_sweep = args.name ~= nil or axes.any_varied(args)
    if args.workers and not is_sweep then
        common.usage_error("--workers is for the points of a range; a single solve takes --threads")
    end
    return is_sweep
end

local function check_flags(args)
    if args.start then
        common.usage_error("--start is for a single point, and cannot be combined with a range")
    elseif args.threads then
        common.usage_error("each point of a range has one thread; --workers says how many run")
    elseif args.name == "" then
        common.usage_error("--name must not be empty")
    elseif args.name and args.no_store then
        common.usage_error("--name is for finding the sweep in a store, and --no-store has none")
    end
    subject.check_flags(args)
end

--- A value that the model's declarations rule out, such as 1.5 for an int, is bad usage.
local function check_constants(args, list)
    for _, axis in ipairs(require("mssp.load").needs_checker(args.model) and list or {}) do
        for _, value in ipairs(axis.constant and axis.values or {}) do
            common.checked(core.build_key, args.model, nil, ("%s=%s"):format(axis.constant, value))
        end
    end
end

--- A file that is removed again stands in where there is to be no store.
local function open_store(args, swept)
    swept.temporary = args.no_store and common.need(core.temporary_file())
    local path = swept.temporary and swept.temporary:path() or args.store or mssp.default_store
    swept.store = common.need(common.checked(mssp.open_store, path))
end

local function close(swept)
    local _ <close> = swept.temporary
    local _ <close> = swept.store
end

--- Does here what every point would otherwise do again: reading a model that is the same for all,
--- and choosing among properties. Several of those are one more axis.
local function prepare(args, list, swept)
    local first = axes.args_at(args, list, axes.points(list)[1])
    first.is_quiet = true
    local store <close> = subject.store_with(first)
    args.stored_entries = store and common.need(store:find(args.model))
    if not require("mssp.load").needs_checker(args.model) or not (list[1] or {}).constant then
        args.built = properties.model_for(first)
        first.built = args.built
    end
    local numbers
    numbers, swept.skipped = properties.solvable(first)
    if numbers then
        table.insert(list, 1, { key = "property", values = numbers, is_varied = #numbers > 1 })
    end
end

local function jobs_of(args, list)
    local options, jobs = flags.options(args), {}
    options.solver = options.solver or "response"
    for i, point in ipairs(axes.points(list)) do
        local parameters = axes.parameters_at(list, point)
        for _, key in ipairs(FIXED_PARAMETERS) do
            parameters[key] = args[key]
        end
        parameters.agent = args.agent[1] and args.agent
        jobs[i] = { parameters = parameters, options = options, point = point, number = i }
    end
    return jobs
end

--- The first job on each model comes before any second one, so that the models are built side by
--- side and no worker waits for another's.
local function in_order_of_work(jobs, list)
    local seen, turn = {}, {}
    for _, job in ipairs(jobs) do
        local model = table.concat(axes.args_at({}, list, job.point).const, ",")
        seen[model] = (seen[model] or 0) + 1
        turn[job] = seen[model] * #jobs + job.number
    end
    local ordered = copy(jobs)
    table.sort(ordered, function(a, b)
        return turn[a] < turn[b]
    end)
    return ordered
end

--- The same command line gets the same name, and another gets another.
local function default_name(args, jobs)
    local stem = args.model:match("[^/]*$"):match("^[^.]*")
    local hash = require("mssp.sweep.job").hash(json.encode(jobs))
    return ("%s-%06x"):format(stem:find("^[%w_]") and stem or "model", hash >> 40 ~ hash & 0xffffff)
end

local function plain_answer(args)
    local instance, answer = solving.run(args)
    answer.strategy = nil
    return summary.add_instance(answer, instance)
end

--- What a worker does for a job.
local function solver_of(args, list, answer_for)
    return function(job)
        progress.enabled = false
        warn("@off") -- about waiting for the store, which workers do all the time
        local own = axes.args_at(args, list, job.point)
        own.is_quiet = job.number > 1
        local answer = properties.run_picked(answer_for, own)
        common.need(answer.run, answer.warnings[1])
        return answer, args.model
    end
end

local function work(args, list, jobs, swept, answer_for)
    local sweep = require "mssp.sweep"
    local line <close> = progress.line()
    local tally, message = sweep.run_jobs(
        { name = swept.name, answer = solver_of(args, list, answer_for) },
        in_order_of_work(jobs, list), swept.store, { workers = args.workers, prune = true,
            temporary = swept.temporary, progress = function(now)
                line.draw(sweep.describe(now, "point"))
            end })
    return common.need(tally, message and message .. "; give --no-store, or another --store")
end

local function results_of(jobs)
    local results = {}
    for i, job in ipairs(jobs) do
        results[i] = job.answer or { status = job.message and "failed" or "skipped",
            message = job.message or "the command was interrupted" }
        results[i].parameters = job.parameters
    end
    return results
end

--- A table of nothing but one error says less than that error, and is not worth keeping.
local function raise_common_failure(swept, jobs)
    for _, job in ipairs(jobs) do
        if not job.message or job.message ~= jobs[1].message then
            return
        end
    end
    swept.store:execute("DELETE FROM attempts WHERE experiment = ? AND run IS NULL", swept.name)
    error(jobs[1].is_bad_usage and { usage = jobs[1].message } or jobs[1].message, 0)
end

local function fill(swept, args, list, answer_for)
    open_store(args, swept)
    args.store, args.no_store, args.will_store = swept.store:path(), nil, true
    prepare(args, list, swept)
    for _, axis in ipairs(list) do
        swept.varied[#swept.varied + 1] = axis.is_varied and axis.key or nil
    end
    local jobs = jobs_of(args, list)
    swept.name = args.name or default_name(args, jobs)
    swept.tally = work(args, list, jobs, swept, answer_for or plain_answer)
    if swept.tally.pruned > 0 then
        common.warn(("the sweep %s no longer has %s; their results stay in the store"):format(
            swept.name, text.count(swept.tally.pruned, "earlier point")))
    end
    raise_common_failure(swept, jobs)
    swept.results = results_of(jobs)
    swept.failure = swept.tally.interrupted and "interrupted"
        .. (swept.temporary and "" or "; run the command again to resume it")
        or swept.tally.failed > 0
        and ("%d of %s failed"):format(swept.tally.failed, text.count(#jobs, "point")) or nil
end

--- Solves every point. Raises if the usage is bad, or if all points fail alike.
---@param args table
---@param answer_for? fun(args: table): table Solves one point, and gives its answer as plain data.
---@return mssp.Swept
function ranges.run(args, answer_for)
    check_flags(args)
    flags.options(args)
    local list = axes.of(args)
    axes.points(list) -- refuses too many before anything is written
    check_constants(args, list)
    local swept = setmetatable({ varied = {} }, { __close = close })
    local finished, failure = pcall(fill, swept, copy(args), list, answer_for)
    if not finished then
        close(swept)
        error(failure, 0)
    end
    return swept
end

return ranges
