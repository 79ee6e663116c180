--- Runs a command for --prop, a properties file or the properties of a JANI model. For each property
--- it gets a copy of its flags, with those added that the property means.
local common = require "mssp.cli.common"
local copy = require("mssp.arguments").copy
local needs_checker = require("mssp.load").needs_checker
local properties = require "mssp.properties"
local text = require "mssp.text"

local cli = {}

local SET_BY_PROPERTY = { "to", "avoid", "reward", "no_reward", "deadline", "cap", "cvar",
    "expected_time" }
local FOR_ONE_PROPERTY = { "output", "bound", "start" }

---@param parser table
function cli.add_flag(parser)
    parser:group("Property", parser:option("--prop", "A property, such as 'Rmin=? [F \"goal\"]', "
        .. "in place of --to and the question. Or the name or number of one in a properties file "
        .. "or a .jani model."):argname("TEXT"):overwrite(false))
end

--- After the model, for a command that has no other arguments.
---@param parser table
function cli.add_file(parser)
    parser:argument("properties", "A properties file of PRISM or Storm."):args("?")
end

local function flag_among(args, keys)
    for _, key in ipairs(keys) do
        if args[key] then
            return "--" .. key:gsub("_", "-")
        end
    end
end

local function rival_flag(args)
    return flag_among(args, SET_BY_PROPERTY) or args.agent and args.agent[1] and "--agent"
end

local function is_jani(args)
    return text.extension(args.model) == "jani"
end

--- The list of properties, and those of it that the command line asks for. `args` must be a copy,
--- since it loses the constants that the properties take.
local function choose(args)
    local rival = rival_flag(args)
    if rival then
        common.usage_error(("%s cannot be combined with a property, which sets the targets, the "
            .. "reward and the question%s"):format(rival, rival == "--reward"
            and '. Name it there, as in R{"time"}min=? [F "goal"] or Pmax=? [F{"time"}<=6 "goal"]'
            or ""))
    end
    local is_text = args.prop and args.prop:find("[", 1, true)
    if is_text and args.properties then
        common.usage_error("with a properties file, --prop takes a name or a number")
    end
    local path = args.properties or is_jani(args) and not is_text and args.model
    if not (path or args.prop:find("[%[=]")) then
        common.usage_error(("--prop: '%s' is no property, and there is no properties file to pick "
            .. "it from"):format(args.prop))
    end
    local list = common.need((path and properties.load or properties.parse)(path or args.prop))
    args.all_const = args.all_const or args.const
    args.const = common.need(properties.take_constants(list, table.concat(args.const, ",")))
    if args.const[1] and not needs_checker(args.model) then
        common.usage_error(("--const %s: only a model that a checker builds has constants of "
            .. "its own. For the properties to have it, put `const int %s;` before them"):format(
            args.const[1], args.const[1]:match("^[^=]*")))
    end
    local chosen = path and args.prop and { (common.need(list:find(args.prop))) } or list:list()
    common.need(chosen[1], ("%s has no properties"):format(path or "--prop"))
    return list, chosen
end

--- Builds the model once, for all that follows.
local function build(args)
    args.built = args.built or require("mssp.cli.subject").model(args)
    return args.built
end

local function title(property)
    local name = property.name and (' "%s"'):format(property.name) or ""
    local spelled = property.text ~= "" and ": " .. property.text or ""
    return ("Property %d%s%s"):format(property.number, name, spelled)
end

--- Why the source alone shows that mssp does not answer the property, or nil.
local function screen(args, list, property)
    if not args.built then
        return select(2, list:screen(args.model, property.number,
            { labels = args.labels, constants = table.concat(args.const, ",") }))
    end
end

--- The flags with what the property means, or why mssp does not answer it. The model is built only
--- if the source does not show that already.
local function flags_for(args, list, property)
    local reason = screen(args, list, property)
    if reason then
        return nil, reason
    end
    local spec, reading = properties.pose(list, property.number, build(args), args, "--")
    if not spec then
        return nil, reading
    end
    local flags = copy(args)
    for _, key in ipairs { "from", "to", "reward", "deadline", "confidence" } do
        flags[key] = spec[key]
    end
    -- A property says all, so a strategy's or a stored instance's question adds nothing to it.
    flags.avoid, flags.no_reward = spec.avoid or {}, not spec.reward
    flags.arrivals = args.arrivals or 1
    flags.expected_time = not (spec.deadline or spec.confidence)
    flags.prop, flags.by_property, flags.reading = nil, true, reading
    return flags
end

local function insist_on(args, list, property)
    local flags, reason = flags_for(args, list, property)
    return common.need(flags, ("%s\n  %s"):format(title(property), reason))
end

--- Adds to an answer what its property asks beyond the instance, except for a verdict.
---@param answer table
---@param reading mssp.PropertyReading?
function cli.add_reading(answer, reading)
    reading = reading or {}
    answer.property_value = reading.is_of_no_arrival and answer.value or nil
    if reading.prints_states then
        table.insert(answer.notes, "The value is that of the agents' start. PRISM's Result for "
            .. "this filter is the initial state's, and `mssp values` lists what it would print.")
    end
    if reading.is_strict_quantile then
        table.insert(answer.notes, "As the property asks, the chance at that time is more than the "
            .. "one named, not only equal to it.")
    end
end

--- For a command about one instance: its flags with those that its property means, if it has one.
---@param given table
---@return table
function cli.resolved(given)
    if given.by_property or not (given.prop or given.properties) then
        return given
    end
    local args = copy(given)
    local list <close>, chosen = choose(args)
    if #chosen > 1 then
        common.usage_error("this command takes one property" .. (args.prop
            and ", and --prop has several" or "; pick it with --prop NAME or --prop NUMBER"))
    end
    local flags = insist_on(args, list, chosen[1])
    if (flags.reading or {}).threshold then
        common.warn("warning: only `mssp solve` decides a property's threshold")
    end
    return flags
end

--- A JANI model's own properties stand in where neither flags nor labels give the targets.
local function falls_to_jani(args)
    if not is_jani(args) or rival_flag(args) then
        return false
    end
    local model = build(args)
    if model:labelled("goal") or model:labelled("target") or model:labelled("start1") then
        return false
    end
    local list <close> = properties.load(args.model)
    return list and #list:list() > 0
end

local function run_one(run, flags, property)
    local answer, report, failure = run(flags)
    answer.property = property
    return answer, function()
        return title(property) .. "\n" .. report()
    end, failure
end

---@param entry {property: mssp.Property, reason: string}
---@return string
function cli.describe_skipped(entry)
    return ("%s\n  Not solved: %s"):format(title(entry.property), entry.reason)
end

local function report_all(reports, skipped)
    local parts = {}
    for i, report in ipairs(reports) do
        parts[i] = report()
    end
    for _, entry in ipairs(skipped) do
        parts[#parts + 1] = cli.describe_skipped(entry)
    end
    return table.concat(parts, "\n\n")
end

local function none_solvable(skipped)
    return "none of the properties can be solved\n" .. report_all({}, skipped)
end

--- Solves each property that fits. One that fails does not cost the answers to the others.
local function run_all(run, args, list, chosen)
    local answers, reports, skipped, failure, stopped = {}, {}, {}, nil, false
    for _, property in ipairs(chosen) do
        local flags, reason = nil, "the command was interrupted"
        if not stopped then
            flags, reason = flags_for(args, list, property)
        end
        if flags then
            local ran, answer, report = pcall(run_one, run, flags, property)
            if ran then
                table.insert(answers, answer)
                table.insert(reports, report)
                stopped = answer.interrupted
            else
                reason = type(answer) == "table" and answer.usage or tostring(answer)
                failure = ("property %d failed: %s"):format(property.number, reason)
            end
        end
        skipped[#skipped + 1] = reason and { property = property, reason = reason }
    end
    local all = #answers == 1 and copy(answers[1]) or {}
    all.results, all.skipped = answers, skipped
    return all, function()
        return report_all(reports, skipped)
    end, failure or #answers == 0 and "none of the properties can be solved" or nil
end

local function has_properties(args)
    return args.prop or args.properties or falls_to_jani(args)
end

local function check_several(args, chosen)
    local single = #chosen > 1 and flag_among(args, FOR_ONE_PROPERTY)
    if single then
        common.usage_error(("%s is for one property; pick it with --prop"):format(single))
    end
end

--- The model, for which only those constants count that no property takes.
---@param args table
---@return mssp.Model
function cli.model_for(args)
    args = copy(args)
    if args.prop or args.properties then
        local list <close>, chosen = choose(args)
        local skipped = {}
        for _, property in ipairs(chosen) do
            local reason = screen(args, list, property)
            skipped[#skipped + 1] = reason and { property = property, reason = reason }
        end
        common.need(#skipped < #chosen, none_solvable(skipped))
    end
    return build(args)
end

--- For the first point of a range: the numbers of the properties to solve at every point, and the
--- others with their reasons. If its model cannot be built, all are tried, since other points' may.
---@param args table
---@return integer[]? numbers Nil if the command line has no properties.
---@return {property: mssp.Property, reason: string}[] skipped
function cli.solvable(args)
    args = copy(args)
    local is_known, has_some = pcall(has_properties, args)
    if not (is_known and has_some) then
        return nil, {}
    end
    local list <close>, chosen = choose(args)
    check_several(args, chosen)
    local numbers, skipped, can_build = {}, {}, #chosen > 1
    for _, property in ipairs(chosen) do
        local reason = screen(args, list, property)
        can_build = can_build and (reason ~= nil or pcall(build, args))
        if can_build and not reason then
            reason = select(2, flags_for(args, list, property))
        end
        numbers[#numbers + 1] = not reason and property.number or nil
        skipped[#skipped + 1] = reason and { property = property, reason = reason }
    end
    common.need(numbers[1], none_solvable(skipped))
    return numbers, skipped
end

--- The answer of `run` at a point of a range, for the property whose number is `args.property`.
---@param run fun(args: table): table
---@param args table
---@return table
function cli.run_picked(run, args)
    args = copy(args)
    if not args.property then
        return (run(args))
    end
    local list <close> = choose(args)
    local property = list:list()[args.property]
    return (run_one(run, insist_on(args, list, property), property))
end

--- Calls `run`, which is as a command's, once for each property that `args` asks for, or else once.
---@param run fun(args: table): table, (fun(): string), string?
---@param args table
---@return table, (fun(): string), string?
function cli.run_each(run, args)
    args = copy(args)
    if not has_properties(args) then
        return run(args)
    end
    local list <close>, chosen = choose(args)
    check_several(args, chosen)
    if #chosen == 1 and (args.prop or flag_among(args, FOR_ONE_PROPERTY)) then
        return run_one(run, insist_on(args, list, chosen[1]), chosen[1])
    end
    return run_all(run, args, list, chosen)
end

return cli
