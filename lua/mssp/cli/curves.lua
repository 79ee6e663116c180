--- `export --curves`: each distinct plan's own chain, and the commands that check the value on them.
local check = require "mssp.export.check"
local common = require "mssp.cli.common"
local curves = require "mssp.export.curves"
local guard = require "mssp.cli.guard"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local question = require "mssp.question"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

local function guard_files(args, plans)
    for _, plan in ipairs(plans) do
        guard.family(args, plan.stem)
        for _, path in ipairs { plan.output, plan.properties, plan.log } do
            guard.file(args, path, args.strategy or args.start)
        end
    end
end

local function name_files(args, format, plans)
    local extension = format == "drn" and "drn" or "tra"
    local stem = text.extension(args.output) == extension and args.output:sub(1, -5) or args.output
    for i, plan in ipairs(plans) do
        plan.stem = ("%s-%d"):format(stem, i)
        plan.output = ("%s.%s"):format(plan.stem, extension)
        plan.properties, plan.log = plan.stem .. ".props", plan.stem .. ".log"
    end
    guard_files(args, plans)
end

--- Returns the checker's command.
local function write_plan(plan, chain, format, properties)
    local is_timed = chain:rewards()[1] ~= nil
    common.need(chain:save(plan.output, { format = format, decimals = true, chain = true,
        rewards = not is_timed }))
    common.need(mssp.write_file(plan.properties, properties))
    local exported = { path = format == "drn" and plan.output or plan.stem, is_chain = true,
        reward = { count = 1 }, label = "goal", properties = plan.properties }
    plan.states, plan.transitions, plan.stem = chain:states(), chain:transitions(), nil
    return ("%s > %s"):format((format == "drn" and check.storm or check.prism)(exported),
        check.path(plan.log))
end

local function multiply_command(instance, plans, value)
    local words, counts, asked = { "mssp multiply" }, {}, instance:question()
    for i, plan in ipairs(plans) do
        words[i + 1], counts[i] = check.path(plan.log), plan.count
    end
    words[#words + 1] = "--count " .. table.concat(counts, ",")
    words[#words + 1] = instance:clock() and "--tick " .. instance:clock().tick
    words[#words + 1] = asked.exact and ("--%s %s"):format(asked.kind, asked.exact)
    words[#words + 1] = value
        and "--expect " .. (value == math.huge and "inf" or text.number(value, 12)) or nil
    return table.concat(words, " ")
end

local function report(answer)
    local lines = { ("Wrote the chain and the properties of %s:"):format(
        #answer.plans == 1 and "the one plan" or #answer.plans .. " plans") }
    for _, plan in ipairs(answer.plans) do
        lines[#lines + 1] = ("  %s: %s, for %s"):format(plan.output,
            text.count(plan.states, "state"), text.count(plan.count, "agent"))
    end
    lines[#lines + 1] = "\n" .. text.wrap(("These commands compute the %s, which mssp finds to be "
        .. "%s:"):format(wording.question(answer), wording.figure(answer)), "")
    lines[#lines + 1] = "  " .. answer.check:gsub("\n", "\n  ")
    return summary.finish(lines, answer.notes)
end

---@param args table
---@param format "prism"|"drn"
---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param answer table So far: the profile's value, and notes.
---@param limits mssp.Limits
---@return table answer
---@return fun(): string report
return function(args, format, instance, profile, answer, limits)
    if profile:rows() > 0 then
        error("coordinated agents depend on each other, so their curves cannot be multiplied. "
            .. "Export their --chain instead", 0)
    elseif instance:question().arrivals or instance:question().kind == "cvar" then
        error("the product of the curves is the chance of no arrival at all, which does not answer "
            .. "this question. Export the --chain instead, for a cvar with --expected-time", 0)
    end
    local plans, commands = curves.plans(instance, profile), {}
    name_files(args, format, plans)
    local limits_left = require("mssp.options").share_limits(limits)
    local horizon = curves.horizon(instance, profile, answer.value, limits_left)
    for i, plan in ipairs(plans) do
        local options = limits_left()
        options.horizon = horizon
        local chain <close> = common.need(progress.during(options, mssp.plan_chain, instance,
            profile, plan.agent, options))
        commands[i] = write_plan(plan, chain, format,
            curves.properties(chain, instance:question().kind, horizon))
    end
    -- The chains have rounded durations, and so another value.
    commands[#plans + 1] =
        multiply_command(instance, plans, not instance:is_rounded() and answer.value)
    answer.plans, answer.horizon, answer.check = plans, horizon, table.concat(commands, " &&\n")
    answer.format, answer.kind, answer.output = format, "curves", plans[1].output
    return question.label(answer, instance), function()
        return report(answer)
    end
end
