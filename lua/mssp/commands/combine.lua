local common = require "mssp.cli.common"
local guard = require "mssp.cli.guard"
local mssp = require "mssp"
local needs_checker = require("mssp.load").needs_checker
local progress = require "mssp.cli.progress"
local quote = require("mssp.export.check").quote
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local combine = { summary = "Write one model for a fleet whose agents have different models." }

local MOST_AGENTS = 1000
local NAMES = { from = "--from", to = "--to", agents = "--from and --to" }

function combine.configure(parser)
    parser:usage("Usage: mssp combine MODEL... --output STEM [OPTIONS]")
    parser:argument("models", "A model file for each kind of agent."):args("+")
    parser:option("--output", "Write STEM.tra and the files beside it, or one .drn file.")
        :argname("STEM"):count(1)
    parser:flag("--decimals", "Round fractions to decimals, which PRISM needs without -exact.")
    parser:group("Once for all models, or once for each in their order",
        parser:option("--count", "The number of agents (default: 1); also as a list, such as 2,1.")
            :argname("K"):count("*"),
        parser:option("--from", "Their start (default: init)."):argname("STATE"):count("*"),
        parser:option("--to", "Their targets (default: the label goal or target).")
            :argname("STATES"):count("*"),
        parser:option("--const", "Constants of a .prism or .jani model, such as N=4,p=0.5.")
            :argname("VALUES"):count("*"))
    parser:group("Building .prism and .jani models",
        parser:option("--checker", "What builds them (default: prism, else storm).")
            :argname("NAME"):choices(require("mssp.load").CHECKERS),
        parser:flag("--exact", "Have them built with fractions."))
end

local function counts_of(words)
    local counts, convert = {}, common.whole("--count", 1, MOST_AGENTS)
    for word in (words[1] and table.concat(words, ",") .. "," or ""):gmatch("(.-),") do
        local count, message = convert(word)
        counts[#counts + 1] = count or common.usage_error(message)
    end
    return counts
end

--- A function from a model's position to what the flag says of it.
local function for_each_model(args, flag, given)
    if #given > 1 and #given ~= #args.models then
        common.usage_error(("%s has %d values for %s; give one for all, or one for each"):format(
            flag, #given, text.count(#args.models, "model")))
    end
    return function(position)
        return given[#given > 1 and position or 1]
    end
end

local function kinds_of(args)
    local count = for_each_model(args, "--count", counts_of(args.count))
    local from = for_each_model(args, "--from", args.from)
    local to = for_each_model(args, "--to", args.to)
    local constants = for_each_model(args, "--const", args.const)
    local kinds = {}
    for i, path in ipairs(args.models) do
        local line <close> = progress.line()
        local options = needs_checker(path) and { checker = args.checker, exact = args.exact,
            progress = progress.of_build(line, path),
            constants = constants(i) ~= "" and constants(i) or nil } or nil
        kinds[i] = { model = common.need(common.checked(mssp.load, path, options)),
            count = count(i), from = from(i), to = to(i) }
    end
    return kinds
end

--- Which states and agents each model became.
local function parts_of(args, kinds, instance)
    local parts, first_state, agent = {}, 0, 1
    for i, kind in ipairs(kinds) do
        local part = { model = args.models[i], first_state = first_state,
            states = kind.model:states(), agents = {} }
        first_state = first_state + part.states
        while agent <= instance:agents() and instance:start(agent) < first_state do
            table.insert(part.agents, agent)
            agent = agent + 1
        end
        parts[i] = part
    end
    return parts
end

--- Writing may rename a reward, so the command speaks of the model as it reads back.
local function solve_command(written, output)
    local command = "mssp solve " .. quote(output:find("^%-") and "./" .. output or output)
    local name = written:rewards()[1]
    return name and ("%s --reward %s"):format(command,
        name:find("^[%a_]") and written:find_reward(name) == 1 and quote(name) or 1) or command
end

local function report(answer)
    local lines = { "Wrote " .. summary.heading(answer.output, answer):sub(1, -2) }
    for i, part in ipairs(answer.parts) do
        lines[#lines + 1] = ("  model=%d is %s: states %d to %d, %s %s"):format(i, part.model,
            part.first_state, part.first_state + part.states - 1,
            #part.agents > 1 and "agents" or "agent", text.ranges(part.agents))
    end
    lines[#lines + 1] = "Solve it with: " .. answer.command
    return summary.finish(lines, answer.notes)
end

local function output_of(args)
    local extension = text.extension(args.output)
    local output = args.output .. ((extension == "tra" or extension == "drn") and "" or ".tra")
    for _, path in ipairs(args.models) do
        guard.file({ model = path }, output)
        if extension ~= "drn" then
            guard.family({ model = path }, output:sub(1, -#".tra" - 1))
        end
    end
    return output, extension == "drn" and "drn" or "prism"
end

function combine.run(args)
    local output, format = output_of(args)
    local kinds = kinds_of(args)
    local model <close> = common.need(common.checked(require("mssp.combine").models, kinds, NAMES))
    common.need(model:save(output, { decimals = args.decimals }))
    local written <close> = common.need(mssp.load(output))
    local instance <close> = common.need(mssp.instance(written))
    local answer = summary.add_instance({ output = output, notes = model:notes(),
        rewards = written:rewards(), parts = parts_of(args, kinds, instance),
        command = solve_command(written, output) }, instance)
    local renaming = model:describe_renaming(format)
    answer.notes[#answer.notes + 1] = renaming ~= "" and renaming or nil
    return answer, function()
        return report(answer)
    end
end

return combine
