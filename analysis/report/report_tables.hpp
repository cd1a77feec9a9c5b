#pragma once

#include "analysis/report/comparisons.hpp"
#include "analysis/tables/table.hpp"

namespace seekbench {

Table headline_table(const ReportData& data);
Table statistics_table(const ReportData& data);
Table metrics_table(const ReportData& data);
Table outcome_table(const ReportData& data);
Table pairs_table(const ReportData& data, const std::vector<Pairing>& pairs);
Table fairness_table(const ReportData& data, const std::vector<EqualBudget>& budgets);
Table target_table(const ReportData& data);
Table breakdown_table(const ReportData& data);
Table sensitivity_table(const ReportData& data);
Table sample_size_table(const ReportData& data);
Table verdicts_table(const ReportData& data);
Table worst_runs_table(const ReportData& data);

}  // namespace seekbench
