--- One line on a terminal's standard error that shows how long work is going.
local text = require "mssp.text"

local progress = { enabled = false }

local QUIET_SECONDS, REDRAW_SECONDS, LONG_BUILD_SECONDS = 0.5, 0.1, 10
local CLEAR_LINE = "\r\27[K"

--- `draw` does nothing off a terminal. Closing the value wipes the line.
---@return {draw: fun(content: string)}
function progress.line()
    local drawn = false
    local function draw(content)
        if progress.enabled then
            drawn = true
            io.stderr:write(CLEAR_LINE, content)
        end
    end
    local function wipe()
        io.stderr:write(drawn and CLEAR_LINE or "")
    end
    return setmetatable({ draw = draw }, { __close = wipe })
end

--- The `progress` of `mssp.load`. Off a terminal, a long build gets one plain line unless `is_quiet`.
---@param line {draw: fun(content: string)}
---@param path string
---@param is_quiet? boolean
---@return fun(seconds: number)
function progress.of_build(line, path, is_quiet)
    local is_told = is_quiet or progress.enabled
    return function(seconds)
        if seconds >= QUIET_SECONDS then
            line.draw(("%.0f s  the checker is building the model  (Ctrl-C stops)"):format(seconds))
        end
        if seconds >= LONG_BUILD_SECONDS and not is_told then
            is_told = true
            io.stderr:write(text.printable(("mssp: the checker is still building %s; if it stalls, "
                .. "try another --checker\n"):format(path)))
        end
    end
end

--- Calls `action` while `options.progress` shows how its solver is doing.
---@param options table
---@param action function
---@return any ...
function progress.during(options, action, ...)
    local line <close> = progress.line()
    local due, last = QUIET_SECONDS, 0
    options.progress = progress.enabled and function(state)
        due, last = state.seconds < last and 0 or due, state.seconds -- the next solver has begun
        if state.seconds >= due then
            due = state.seconds + REDRAW_SECONDS
            line.draw(("%.0f s  %s  best %s  bound %s  (Ctrl-C stops)"):format(state.seconds,
                state.phase, state.value < math.huge and text.number(state.value) or "-",
                text.number(state.lower_bound)))
        end
    end or nil
    return action(...)
end

return progress
