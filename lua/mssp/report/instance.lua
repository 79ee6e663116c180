--- The page for one solved instance.
local arrival = require "mssp.report.arrival"
local html = require "mssp.report.html"
local mssp = require "mssp"
local options_of = require "mssp.report.options"
local question = require "mssp.question"
local routes = require "mssp.report.routes"
local solved = require "mssp.report.solved"
local text = require "mssp.text"
local wording = require "mssp.wording"

--- The browser breaks the lines.
local UNWRAPPED = 100000

local function chance_facts(result)
    local facts = { { wording.question(result), wording.figure(result) } }
    facts[2] = result.baseline and { "if " .. wording.BASELINE, wording.baseline(result) }
    facts[#facts + 1] = result.question == "deadline"
        and { "chance that " .. wording.too_few(result, "does"), text.number(result.value) } or nil
    facts[#facts + 1] = result.status and { "status", result.status }
    return facts
end

--- A bound and a gap say nothing once they have met, and a strategy from a file has neither.
local function time_facts(result)
    local facts = { { solved.expected(result.reward)
        .. (result.cvar and " in the worst " .. wording.chance(result.cvar) or "")
        .. (solved.is_loose(result) and ", at most" or ""), wording.figure(result) } }
    if result.baseline then
        local gain = 1 - result.value / result.baseline
        facts[2] = { "baseline", wording.baseline(result) }
        facts[3] = math.abs(gain) > 1e-9 and math.abs(gain) < math.huge and gain < 1
            and { gain > 0 and "gain" or "loss", text.percent(math.abs(gain)) } or nil
    end
    facts[#facts + 1] = (result.value_at_risk or math.huge) < math.huge
        and { "value at risk", text.number(result.value_at_risk) } or nil
    if result.status == "feasible" or result.status == "limit" then
        facts[#facts + 1] = { "proven lower bound", text.number(result.lower_bound) }
        facts[#facts + 1] =
            result.gap < math.huge and { "gap, at most", text.percent(result.gap) } or nil
    end
    facts[#facts + 1] = result.status and { "by " .. result.method, result.status }
    return facts
end

local function footer(instance, model)
    return html.element("small", ("%s, %s, %s; %sinstance %s"):format(
        text.count(model:states(), "state"), text.count(model:choices(), "choice"),
        text.count(model:transitions(), "transition"),
        instance:reward() and ("ticks of %s %s; "):format(text.number(instance:tick()),
            instance:unit()) or "", instance:hash()))
end

---@param instance mssp.Instance
---@param answer mssp.Result|mssp.Strategy
---@param options? mssp.ReportOptions
---@return string
return function(instance, answer, options)
    options = options_of.check(options, { "title", "map", "time_limit", "memory_limit" })
    local subject = solved.of(instance, answer, options)
    local model <close>, result = instance:model(), subject.result
    local markup = {
        html.element("p", ("%s. Question: the %s."):format(solved.setting(subject),
            wording.question(result))),
        html.facts((question.is_about_chance(result.question) and chance_facts or time_facts)(
            result)),
    }
    markup[#markup + 1] = result.agents_needed and html.element("p", wording.agents_needed(result))
    if result.status == "infinite" then
        markup[#markup + 1] = html.element("p", table.concat(wording.infinite(result), " "))
    else
        markup[#markup + 1] = html.figure(routes(subject, options.map), "h2")
        markup[#markup + 1] = html.figure(arrival(subject), "h2")
        markup[#markup + 1] = html.element("h2", "The strategy")
            .. html.indented(text.with_width(UNWRAPPED, mssp.explain, instance, result.strategy))
    end
    for _, notes in ipairs { model:notes(), result.notes } do
        for _, note in ipairs(notes) do
            markup[#markup + 1] = html.element("p", "Note: " .. note)
        end
    end
    markup[#markup + 1] = footer(instance, model)
    return html.page(options.title or "Instance", markup)
end
