local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local csv = require "mssp.csv"
local flags = require "mssp.cli.flags"
local json = require "mssp.json"
local mssp = require "mssp"
local properties = require "mssp.cli.properties"
local question = require "mssp.question"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local values = { summary = "Value every state as the start: where should a depot stand?" }

local FIGURES = { "optimum", "baseline", "floor" }
local NAMES = { from = "--among", to = "--to", agents = "--agents" }
local NOTABLE_ERROR = 1e-7

function values.configure(parser)
    parser:usage("Usage: mssp values MODEL [--agents K] [--csv | --json] [OPTIONS]")
    parser:epilog("The optimum is one agent's. The best that K agents can do from a state lies "
        .. "between its floor and its baseline.")
    subject.add_model(parser)
    subject.add_exact(parser)
    parser:group("Agents",
        parser:option("--agents", "The number of agents (default: 1)."):argname("K")
            :convert(common.number("--agents")),
        parser:option("--to", "Their targets (default: the label goal or target).")
            :argname("STATES"):overwrite(false),
        parser:option("--among", "List only these starts."):argname("STATES"):overwrite(false))
    clock.add_flags(parser)
    parser:group("Question (default: the expected time of the first arrival)",
        parser:option("--deadline", "The chance that nobody has arrived by T."):argname("T")
            :overwrite(false),
        parser:option("--cap", "Count a later arrival than T, or none, as T."):argname("T")
            :overwrite(false),
        parser:option("--avoid", "An agent that enters one of these states is lost.")
            :argname("STATES"):overwrite(false))
    properties.add_flag(parser)
    parser:flag("--csv", "Print CSV.")
    flags.add_options(parser, { time_limit = true })
    flags.add_store(parser)
end

local function instance_of(args, model)
    local placed = common.need(common.checked(require("mssp.instance").new, model,
        { agents = args.agents or 1, from = 0, to = args.to }, NAMES))
    return common.need(common.checked(question.apply, clock.apply(args, placed), args, "--"))
end

local function starts_of(args, model)
    if args.among then
        local states, message = model:select(args.among)
        return states or error("--among: " .. message, 0)
    end
    local states = {}
    for state = 0, model:states() - 1 do
        states[state + 1] = state
    end
    return states
end

--- The figures come before the variables, so that no variable takes the name of one.
local function columns_of(model)
    local variables, columns = model:variables(), { "state", table.unpack(FIGURES) }
    return text.distinct(table.move(variables, 1, #variables, #columns + 1, columns))
end

local function each_row(model, found, starts, visit)
    local variables = model:variables()
    for _, state in ipairs(starts) do
        local cells = { state, found.optimum[state], found.baseline[state], found.floor[state] }
        local valuation = model:values(state)
        for i, name in ipairs(variables) do
            cells[1 + #FIGURES + i] = valuation[name] ~= nil and tostring(valuation[name]) or nil
        end
        visit(cells)
    end
end

local function print_csv(model, found, starts)
    local columns = columns_of(model)
    io.stdout:write(csv.line(columns), "\n")
    each_row(model, found, starts, function(cells)
        for i = 2 + #FIGURES, #columns do
            cells[i] = tonumber(cells[i]) or cells[i]
        end
        io.stdout:write(csv.line(cells, #columns), "\n")
    end)
end

local function json_rows(model, found, starts)
    local rows = {}
    for i, state in ipairs(starts) do
        rows[i] = { state = state, optimum = found.optimum[state], baseline = found.baseline[state],
            floor = found.floor[state], variables = json.object(model:values(state)) }
    end
    return rows
end

local function caption(answer)
    local what = wording.question(answer):gsub("someone arrives", "nobody arrives")
    return ("The %s.\nThe optimum is one agent's; the baseline and the floor are for %s.\n")
        :format(what, text.count(answer.agents, "agent"))
end

local function notes_on(instance, found)
    local notes = { clock.unused(instance) }
    notes[#notes + 1] = found.error > NOTABLE_ERROR and ("The model mixes slowly, so a baseline "
        .. "may be too high, or a floor too low, by %s."):format(text.percent(found.error)) or nil
    notes[#notes + 1] = instance:is_rounded()
        and ("Durations were rounded to multiples of %s: up for the baseline and down for the "
            .. "floor, so that both hold. A finer --resolution narrows them.")
            :format(text.number(instance:tick())) or nil
    return notes
end

function values.run(args)
    if args.csv and args.json then
        common.usage_error("--csv cannot be combined with --json")
    end
    local limits = { time_limit = flags.options(args).time_limit }
    args = properties.resolved(args)
    local model = subject.model(args)
    local instance, starts = instance_of(args, model), starts_of(args, model)
    local found = common.need(mssp.values(instance, limits))
    local answer = summary.add_instance({ error = found.error, notes = notes_on(instance, found),
        reward = (instance:clock() or {}).reward }, instance)
    answer.instance = nil -- its hash would be that of one start
    if args.csv then
        print_csv(model, found, starts)
        for _, note in ipairs(answer.notes) do
            common.warn(note)
        end
        return answer
    end
    answer.values = args.json and json_rows(model, found, starts) or nil
    return answer, function()
        local rows = {}
        each_row(model, found, starts, function(cells)
            rows[#rows + 1] = cells
        end)
        return summary.finish({ summary.heading(args.model, answer) .. caption(answer),
            text.table(columns_of(model), rows) }, answer.notes)
    end
end

return values
