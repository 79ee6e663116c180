-- Questions for any store:  mssp sql --file examples/questions.sql
-- or, with no mssp at hand:  sqlite3 -box mssp.db < examples/questions.sql

-- How do the solvers compare?
SELECT question, solver, count(*) AS results, round(avg(to_baseline), 4) AS to_baseline,
    round(avg(to_best), 4) AS to_best, round(avg(seconds), 4) AS seconds
FROM comparison GROUP BY question, solver ORDER BY question, to_best;

-- Where does it pay most to send agents different ways?
SELECT name, agents, min(value) AS best, baseline, round(min(to_baseline), 4) AS ratio
FROM comparison JOIN (SELECT run, baseline FROM results) USING (run)
GROUP BY instance ORDER BY ratio LIMIT 5;

-- Which instances are furthest from settled, given every autonomous result for them?
SELECT name, agents, min(value) AS best, max(lower_bound) AS bound,
    min(value) / max(lower_bound) - 1 AS gap
FROM results WHERE solver IN ('response', 'autohit', 'lp', 'sp') AND value < 9e999
GROUP BY instance ORDER BY gap DESC LIMIT 5;

-- How much does AutoHit's seed matter?
SELECT name, agents, json_extract(options, '$.init') AS start, count(*) AS seeds,
    max(value) - min(value) AS spread
FROM results WHERE solver = 'autohit'
GROUP BY instance, json_remove(options, '$.seed') HAVING seeds > 1 ORDER BY spread DESC LIMIT 5;

-- How far is each sweep, and what went wrong?
SELECT experiment, status, count(*) AS jobs, max(message) AS a_message
FROM jobs GROUP BY experiment, status;
